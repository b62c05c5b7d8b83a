mod any_moment;
mod faults;
mod line;
mod mending;
mod probe;
mod search;
mod serial;
mod served;
mod status;
// The benchmark uses the rest.
#[allow(dead_code)]
mod trials;

use quadlink::model::Picture;
use quadlink::monitor::{Decoder, Fault, Reading};
use quadlink::simulate::Blanking;
use quadlink::simulate::faults::{FaultRun, design, run_with_fault};
use quadlink::simulate::pictures::LinkSettings;
use quadlink::spec::{Depth, Format, Panel};

use crate::support::verilated;

fn settings(panel: &Panel, format: Format, depth: Depth) -> LinkSettings {
    let skew_bits = [3, 0, 9, 5][..panel.ports()].to_vec();
    LinkSettings {
        format,
        depth,
        skew_bits,
        blanking: Blanking::typical(panel),
    }
}

fn fault_run(panel: &Panel, settings: &LinkSettings, fault: Fault, picture: &Picture) -> FaultRun {
    let picture = picture.clone().at_depth(settings.depth);
    run_with_fault(
        Box::new(verilated(&design(panel))),
        panel,
        settings,
        fault,
        &picture,
        &|| {},
    )
    .unwrap()
}

fn reading(fault_run: &FaultRun, panel: &Panel) -> Reading {
    Reading::of(&Decoder::default().push(&fault_run.serial), panel).unwrap()
}

fn codes(reading: &Reading) -> Vec<&str> {
    let mut codes: Vec<&str> = reading
        .findings
        .iter()
        .map(|finding| finding.code.as_str())
        .collect();
    codes.dedup();
    codes
}
