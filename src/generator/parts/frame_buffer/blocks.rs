//! The frame buffer, put together from its blocks.

use super::Buffering;
use super::burst_filler::BurstFiller;
use super::code::{BlockLoader, Encoder, Unpacker};
use super::fifo::Fifo;
use super::frame_gate::FrameGate;
use super::frame_lock::FrameLock;
use super::intake::Intake;
use super::layout::Layout;
use super::mover::Mover;
use super::presenter::Presenter;
use super::scale::{
    Enlarger, FlattenAcross, FlattenDown, PairPacker, RowStore, Sampler, ShrinkAcross, ShrinkDown,
};
use super::source_timer::SourceTimer;
use super::supervisor::Supervisor;
use super::weaver::Weaver;
use crate::gateware::kit::{
    Assembly, Domain, Flow, Handle, HeldWord, Net, PulseCrossing, Synchroniser, WordCrossing,
};
use crate::parts::retimer::ElasticRaster;
use crate::spec::{Range, VideoFormat};

/// The words of 16 bits in `figures`.
pub const FIGURES: usize = 7;

const DOC: &str = "\
Stores a source's frames, and sends them at the panel's size and rate.

The output sends whole frames within the panel's timing limits, whatever the source does. Each is one
frame of the source, or the no-signal picture from some pixel on. A source that is larger than its
window is shrunk before the memory, and one that is smaller is enlarged after it. A frame is stored
exactly if the memory is fast enough, and otherwise in the most bits that it can carry.";

const FIGURES_DOC: &str = "\
Words of 16 bits, from the lowest: flags (the source is steady, the memory is too slow for it, its \
frames are too quick, they are being stored, they are being shown, the panel can lock, it has, at twice \
their rate); the source's width and height; the window's; the words of a block; the frames that were cut short.";

fn connect(top: &mut Assembly, first: &Handle, second: &Handle, ports: &str) {
    top.connect(first, second, &ports.split(' ').collect::<Vec<&str>>());
}

/// A level of another clock.
fn synchronised(top: &mut Assembly, on: &Domain, name: &str, level: Net) -> Net {
    let block = top.add_on(on, name, Synchroniser::default());
    top.wire(block.pin("raw"), level);
    block.pin("synced")
}

fn pulse(top: &mut Assembly, [from, to]: [&Domain; 2], name: &str, pulse: Net) -> Net {
    let block = top.add_on(to, name, PulseCrossing::default());
    top.feed(&block, [("in_clk", from.clk.clone()), ("in_pulse", pulse)]);
    block.pin("pulse")
}

/// The layout on another clock, and that clock's domain: it is reset while the layout may change.
fn planned<const N: usize>(
    top: &mut Assembly,
    [panel, other]: [&Domain; 2],
    (name, is_running): (&str, Net),
    values: [(Net, usize); N],
) -> (Domain, [Net; N]) {
    let bits = values.iter().map(|value| value.1).sum();
    let held = top.add_on(other, &format!("{name}_plan"), HeldWord::<1>::new(bits));
    let mut low = 0;
    let copies = values.each_ref().map(|(_, width)| {
        low += width;
        held.pin("data").bits(low - width..low)
    });
    top.feed(
        &held,
        [
            ("in_clk", panel.clk.clone()),
            ("load", !is_running.clone()),
            ("in_data", Net::Bus(values.into())),
        ],
    );
    let runs = synchronised(top, other, &format!("{name}_runs"), is_running);
    (other.reset_by(!runs), copies)
}

/// Each direction has its step, and whether that is 1. Returns the last block.
fn add_shrinker(
    top: &mut Assembly,
    on: &Domain,
    gate: &Handle,
    steps: [[&Net; 2]; 2],
    width: u32,
) -> Handle {
    let [[step_across, same_width], [step_down, same_height]] = steps;
    let pairs = (width.next_power_of_two() / 2).max(32) as usize;
    let columns = top.add_on(on, "flatten_across", FlattenAcross::default());
    let across = top.add_on(on, "across", ShrinkAcross::new());
    let packer = top.add_on(on, "packer", PairPacker::default());
    let rows = top.add_on(on, "flatten_down", FlattenDown::new(pairs));
    let down = top.add_on(on, "down", ShrinkDown::new(pairs));

    let marks = ["valid", "ends_line", "is_single", "ends_frame"].map(|it| gate.pin(it));
    top.feed(
        &columns,
        [
            ("enable", !same_width.clone()),
            ("in_marks", Net::bus(1, marks)),
            ("in_pair", gate.pin("pair")),
        ],
    );
    let [valid, ends_line, is_single, ends_frame] =
        [0, 1, 2, 3].map(|bit| columns.pin("marks").bit(bit));
    top.feed(
        &across,
        [
            ("step", step_across.into()),
            ("valid", valid),
            ("ends_line", ends_line),
            ("is_single", is_single),
        ],
    );
    connect(top, &columns, &across, "pair");
    connect(top, &across, &packer, "is_new shrunk line_done");

    let marks = [packer.pin("valid"), packer.pin("line_ends"), ends_frame];
    top.feed(
        &rows,
        [
            ("enable", !same_height.clone()),
            ("in_marks", Net::bus(1, marks)),
            ("in_column", packer.pin("column")),
            ("in_pair", packer.pin("pair")),
        ],
    );
    let [valid, line_ends, ends_frame] = [0, 1, 2].map(|bit| rows.pin("marks").bit(bit));
    top.feed(
        &down,
        [
            ("step", step_down.into()),
            ("valid", valid),
            ("line_ends", line_ends),
            ("ends_frame", ends_frame),
        ],
    );
    connect(top, &rows, &down, "pair column");
    down
}

/// With `has_stereo` it has the inputs `fills`, `split` and `bottom_first`.
pub fn frame_buffer(plan: &Buffering, source: &VideoFormat, has_stereo: bool) -> Assembly {
    let mut assembly = Assembly::new("frame_buffer", DOC);
    let top = &mut assembly;
    let intake = top.add("intake", Intake::new(source));
    let in_clk = top.port("in_clk", intake.pin("clk"), "");
    top.expose_as("in_", &intake, &["de", "sof", "eol", "pixels", "filled"]);
    let line = Range::exactly(plan.line_clocks);
    let raster = ElasticRaster::within(&plan.panel, line, &plan.frame_lines);
    let raster = top.add("raster", raster);
    let own = &top.expose_domain("", &raster);
    let [work, memory] = [
        (
            "work_clk",
            "Shrinks and codes two pixels at a time: 82 MHz is enough for a source of 165 MHz.",
        ),
        (
            "memory_clk",
            "The clock of the ports that start with `memory_`.",
        ),
    ]
    .map(|(name, doc)| Domain {
        clk: top.input(name, doc),
        rst: Net::LOW,
    });

    let timer = top.add_on(own, "timer", SourceTimer::new(plan));
    let supervisor = top.add_on(own, "supervisor", Supervisor::new(plan));
    let layout = top.add_on(own, "layout", Layout::new(plan));
    let lock = top.add_on(own, "lock", FrameLock::new(plan));
    let presenter = top.add_on(own, "presenter", Presenter::new(&plan.panel));
    top.wire(raster.pin("line_length"), Net::number(plan.line_clocks));
    top.discard(&raster, &["last_chance", "sent_length"]);
    top.wire(supervisor.pin("measured_lines"), timer.pin("busy_lines"));
    top.port("scaling", supervisor.pin("wanted_scaling"), "");
    connect(top, &raster, &timer, "line_ends");
    connect(top, &raster, &lock, "line_ends starting line start");
    connect(top, &raster, &supervisor, "idle");
    connect(top, &raster, &presenter, "de sof eol idle");
    connect(top, &timer, &supervisor, "is_present");
    connect(top, &timer, &lock, "period");
    connect(top, &supervisor, &layout, "start source busy_lines scaling");
    connect(top, &supervisor, &layout, "is_split");
    connect(top, &supervisor, &layout, "is_done stored block_words");
    let runs_free = top.input(
        "runs_free",
        "The frames keep their typical length, and do not lock to the source.",
    );
    top.wire(
        lock.pin("is_running"),
        supervisor.pin("is_running") & !runs_free,
    );
    connect(top, &supervisor, &presenter, "is_running");
    connect(top, &lock, &presenter, "prepare");

    let is_running = supervisor.pin("is_running");
    let (
        work,
        [
            size,
            step_across,
            same_width,
            same_height,
            step_down,
            block_words,
        ],
    ) = &planned(
        top,
        [own, &work],
        ("work", is_running.clone()),
        [
            (supervisor.pin("source"), 24),
            (layout.pin("shrink_steps").bits(0..19), 19),
            (layout.pin("shrink_steps").bit(18), 1),
            (layout.pin("shrink_steps").bit(37), 1),
            (layout.pin("shrink_steps").bits(19..38), 19),
            (layout.pin("block_words"), 4),
        ],
    );
    let (memory, [bursts, threshold, middle]) = &planned(
        top,
        [own, &memory],
        ("memory", is_running.clone()),
        [
            (layout.pin("bursts"), 16),
            (layout.pin("threshold"), 16),
            (layout.pin("middle").bits(7..23), 16),
        ],
    );

    let pairs = top.add_on(work, "pairs", Fifo::<52>::new());
    let gate = top.add_on(work, "gate", FrameGate::default());
    let down = add_shrinker(
        top,
        work,
        &gate,
        [[step_across, same_width], [step_down, same_height]],
        plan.panel.width,
    );
    let encoder = top.add_on(work, "encoder", Encoder::new());
    let filler = top.add_on(work, "filler", BurstFiller::default());
    let writes = top.add_on(memory, "writes", Fifo::<64>::new());
    top.feed(
        &pairs,
        [("in_clk", in_clk), ("in_word", intake.pin("word"))],
    );
    top.discard(&pairs, &["given", "taken", "arrived"]);
    top.wire(gate.pin("planned"), size);
    top.wire(encoder.pin("block_words"), block_words);
    top.feed(
        &writes,
        [
            ("in_clk", work.clk.clone()),
            ("in_word", encoder.pin("word")),
        ],
    );
    top.discard(&writes, &["is_valid"]);
    connect(top, &intake, &pairs, "push is_full");
    connect(top, &pairs, &gate, "word is_valid pop");
    connect(top, &down, &encoder, "is_new shrunk");
    connect(top, &down, &filler, "frame_done");
    connect(top, &gate, &filler, "is_spoilt");
    connect(top, &encoder, &filler, "valid");
    connect(top, &filler, &writes, "push is_full given taken");

    let measured = top.add_on(own, "measured", WordCrossing::<12>::new(3));
    top.feed(
        &measured,
        [
            ("in_clk", work.clk.clone()),
            ("in_data", gate.pin("measured")),
        ],
    );
    top.wire(supervisor.pin("measured"), measured.pin("data"));
    for name in ["first_line", "last_line"] {
        let crossed = pulse(top, [work, own], name, gate.pin(name));
        top.wire(timer.pin(name), crossed);
    }
    for name in ["has_failed", "is_drained"] {
        let crossed = synchronised(top, own, name, filler.pin(name));
        top.wire(supervisor.pin(name), crossed);
    }

    let fifos = &["reads", "bottom_reads"][..1 + usize::from(has_stereo)];
    let mover = top.add_on(memory, "mover", Mover::new(plan.buffer_bursts, fifos.len()));
    let mark = synchronised(top, memory, "mark", presenter.pin("mark"));
    top.feed(
        &mover,
        [
            ("bursts", bursts.into()),
            ("threshold", threshold.into()),
            ("middle", middle.into()),
            ("wanted_mark", mark),
        ],
    );
    let ready = pulse(top, [memory, own], "frame_ready", mover.pin("frame_ready"));
    top.wire(lock.pin("frame_ready"), &ready);
    top.wire(presenter.pin("frame_ready"), ready);
    connect(top, &mover, &writes, "arrived");
    top.expose(
        &mover,
        &[
            "memory_request",
            "memory_write",
            "memory_address",
            "memory_ready",
        ],
    );
    top.port(
        "memory_write_data",
        writes.pin("word"),
        "The next word of the bursts that write.",
    );
    top.port(
        "memory_write_next",
        writes.pin("pop"),
        "That word is taken. It may be in every clock, once its burst is accepted.",
    );
    let word = top.bus(
        "memory_read_data",
        Flow::Input,
        64,
        "The next word of the bursts that read.",
    );
    let is_valid = top.input(
        "memory_read_valid",
        "`memory_read_data` is valid. It is always taken.",
    );
    let marked = Net::Bus([(word, 64), (mover.pin("mark"), 1)].into());
    let reads = Vec::from_iter(fifos.iter().enumerate().map(|(index, name)| {
        let fifo = top.add_on(own, name, Fifo::<65>::new());
        let push = is_valid.clone() & mover.pin("is_next").bit(index);
        top.feed(
            &fifo,
            [
                ("in_clk", memory.clk.clone()),
                ("in_word", marked.clone()),
                ("push", push),
            ],
        );
        for count in ["given", "taken"] {
            top.wire(
                mover.pin(count).bits(10 * index..10 * index + 10),
                fifo.pin(count),
            );
        }
        top.discard(&fifo, &["is_full", "arrived"]);
        fifo
    }));

    let frame = &own.reset_by(presenter.pin("is_resting"));
    let loader = top.add_on(frame, "loader", BlockLoader::new());
    let unpacker = top.add_on(frame, "unpacker", Unpacker::new(&plan.panel));
    let rows = top.add_on(frame, "rows", RowStore::new(&plan.panel));
    let sampler = top.add_on(own, "sampler", Sampler::new(&plan.panel));
    let enlarger = top.add_on(own, "enlarger", Enlarger::new(&plan.panel));
    top.wire(unpacker.pin("height"), layout.pin("stored").bits(12..24));
    if has_stereo {
        let weaver = top.add_on(frame, "weaver", Weaver::default());
        top.port("fills", supervisor.pin("must_fill"), "");
        top.port("split", supervisor.pin("wants_split"), "");
        top.expose(&weaver, &["bottom_first"]);
        top.wire(weaver.pin("strays"), layout.pin("middle").bits(0..7));
        for (index, fifo) in reads.iter().enumerate() {
            top.wire(
                weaver.pin("words").bits(65 * index..65 * index + 65),
                fifo.pin("word"),
            );
            top.wire(weaver.pin("are_valid").bit(index), fifo.pin("is_valid"));
            top.wire(fifo.pin("pop"), weaver.pin("pops").bit(index));
        }
        connect(top, &supervisor, &weaver, "is_split");
        connect(top, &layout, &weaver, "block_words row_blocks");
        connect(top, &presenter, &weaver, "mark");
        connect(top, &weaver, &loader, "word is_valid pop");
    } else {
        top.ground(&supervisor, &["must_fill", "wants_split"]);
        top.may_ignore(&layout.pin("middle"));
        connect(top, &reads[0], &loader, "word is_valid pop");
    }
    connect(top, &supervisor, &sampler, "is_split");
    connect(top, &presenter, &loader, "mark");
    connect(top, &layout, &loader, "block_words");
    connect(top, &layout, &unpacker, "block_words row_blocks");
    connect(top, &layout, &sampler, "corner window stored steps repeats");
    connect(top, &loader, &unpacker, "has_block take header planes");
    connect(top, &unpacker, &rows, "is_decoded decoded ends_row");
    connect(top, &raster, &sampler, "de eol idle");
    connect(top, &sampler, &unpacker, "row_limit");
    connect(top, &sampler, &rows, "address halves odd_weight");
    connect(top, &sampler, &enlarger, "address lefts weights is_shown");
    connect(top, &sampler, &presenter, "rows_needed");
    connect(top, &rows, &enlarger, "group");
    connect(top, &rows, &presenter, "rows");
    connect(top, &enlarger, &presenter, "picture");
    top.expose(
        &presenter,
        &[
            "agp",
            "out_de",
            "out_sof",
            "out_eol",
            "out_pixels",
            "out_filled",
            "signal_ok",
        ],
    );

    let flags = [
        is_running,
        presenter.pin("signal_ok"),
        lock.pin("can_lock"),
        lock.pin("is_locked"),
        lock.pin("shows_twice"),
    ];
    let flags = Net::Bus([(supervisor.pin("flags"), 3), (Net::bus(1, flags), 5)].into());
    let figures: [_; FIGURES] = [
        (flags, 8),
        (measured.pin("data").bits(0..12), 12),
        (measured.pin("data").bits(12..24), 12),
        (layout.pin("window").bits(0..12), 12),
        (layout.pin("window").bits(12..24), 12),
        (layout.pin("block_words"), 4),
        (presenter.pin("underflows"), 8),
    ];
    let port = top.bus("figures", Flow::Output, 16 * FIGURES, FIGURES_DOC);
    top.wire(port, Net::words(figures));
    assembly
}
