//! Chooses the board's differential pairs for a design.

use crate::spec::{Board, InputError, Pad, Panel, PortPads};

/// The board's pairs that a design uses, for each of the panel's ports.
#[derive(Debug, Clone, Default)]
pub struct Pairs {
    pub pll: Option<Pad>,
    pub receive: Vec<PortPads>,
    pub transmit: Vec<PortPads>,
}

pub fn board_error(board: &Board, cause: String, fix: impl Into<String>) -> InputError {
    InputError::new(cause, fix).at(format!("the board {}", board.name))
}

/// The first of `ports`, if there are enough and they have every lane that the panel needs.
fn enough(
    board: &Board,
    panel: &Panel,
    ports: &[PortPads],
    table: &str,
) -> Result<Vec<PortPads>, InputError> {
    let needed = panel.ports();
    let Some(ports) = ports.get(..needed) else {
        return Err(board_error(
            board,
            format!(
                "too few pairs: {} needs {needed} port{}, and the board's `[{table}]` has {}",
                panel.name,
                if needed == 1 { "" } else { "s" },
                ports.len()
            ),
            "choose a `--panel` with fewer ports or another `--board`; see `quadlink list`",
        ));
    };
    match panel
        .wired_lanes()
        .find(|&(port, lane)| ports[port].lane(lane).is_none())
    {
        None => Ok(ports.to_vec()),
        Some((port, lane)) => Err(board_error(
            board,
            format!(
                "too few pairs: {} bits need lane {}",
                panel.depth.bits(),
                lane.on(port)
            ),
            format!("add it under `[{table}]`, or lower the panel's `depth`"),
        )),
    }
}

impl Pairs {
    pub fn receiving(board: &Board, panel: &Panel) -> Result<Self, InputError> {
        let receive = board.receive.as_ref();
        Ok(Self {
            receive: enough(board, panel, receive.map_or(&[], |r| &r.ports), "receive")?,
            pll: receive.map(|receive| receive.pll.clone()),
            ..Self::default()
        })
    }

    pub fn sending(board: &Board, panel: &Panel) -> Result<Self, InputError> {
        let ports = board
            .transmit
            .as_ref()
            .map_or(&[][..], |transmit| &transmit.ports);
        Ok(Self {
            transmit: enough(board, panel, ports, "transmit")?,
            ..Self::default()
        })
    }

    /// As many ports as there are pairs for both ways, and the panel cut down to them.
    pub fn looped(board: &Board, panel: &Panel) -> Result<(Self, Panel), InputError> {
        Self::looped_on(board, panel, 4)
            .or_else(|_| Self::looped_on(board, panel, 2))
            .or_else(|_| Self::looped_on(board, panel, 1))
    }

    fn looped_on(board: &Board, panel: &Panel, ports: usize) -> Result<(Self, Panel), InputError> {
        let panel = panel.looped(ports);
        let mut pairs = Self::receiving(board, &panel)?;
        let taken: Vec<&Pad> = (pairs.receive.iter().flat_map(PortPads::pads))
            .chain(&pairs.pll)
            .collect();
        let outputs = board.transmit.iter().flat_map(|transmit| &transmit.ports);
        let is_free = |port: &&PortPads| port.pads().all(|pad| !taken.contains(&pad));
        let free: Vec<PortPads> = outputs.filter(is_free).cloned().collect();
        if free.is_empty() {
            return Err(board_error(
                board,
                "too few pairs: a loopback needs one port in, and one port out on other pairs"
                    .to_owned(),
                "add a port under `[transmit]` that shares no ball with the first under `[receive]`",
            ));
        }
        pairs.transmit = enough(board, &panel, &free, "transmit")?;
        Ok((pairs, panel))
    }
}
