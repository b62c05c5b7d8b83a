mod pwm;

use quadlink::spec::source::Source;
use quadlink::spec::{InputError, Panel};

use crate::support::{TINY, edited};

/// The tiny panel with further tables at its end.
fn parse(changes: &[(&str, &str)], tables: &str) -> Result<Panel, InputError> {
    Panel::parse(&Source::new("my.toml", &(edited(TINY, changes) + tables)))
}
