use quadlink::gateware::kit::{Block, Part};
use quadlink::simulate::verilator::{Compiler, Model, Options};
use quadlink::simulate::{Native, Simulator};
use quadlink::verilog::{self, Port, Prefix};

/// A block's Verilog in Verilator.
pub fn verilated(block: &dyn Part) -> Model {
    let design = verilog::print(block, &Prefix::default(), "a test").unwrap();
    let compiler = Compiler::find().unwrap();
    compiler.load(&design, Options::default(), || {}).unwrap()
}

/// A block in rust-hdl and its Verilog in Verilator. Panics when any output differs.
pub struct Lockstep {
    native: Box<dyn Simulator>,
    model: Model,
    steps: u64,
}

impl Lockstep {
    pub fn new(block: impl Block + Part + 'static) -> Self {
        Self {
            model: verilated(&block),
            native: Box::new(Native::new(block).unwrap()),
            steps: 0,
        }
    }
}

impl Simulator for Lockstep {
    fn ports(&self) -> &[Port] {
        self.model.ports()
    }

    fn write(&mut self, port: usize, bytes: &[u8]) {
        self.native.write(port, bytes);
        self.model.write(port, bytes);
    }

    fn read(&mut self, port: usize) -> &[u8] {
        self.model.read(port)
    }

    fn settle(&mut self) {
        self.native.settle();
        self.model.settle();
        self.steps += 1;
        for port in 0..self.ports().len() {
            if !self.ports()[port].is_input && self.native.read(port) != self.model.read(port) {
                let name = self.ports()[port].name.clone();
                let (rust, verilog) = (self.native.read(port), self.model.read(port));
                panic!(
                    "step {}: {name} is {rust:02x?} in Rust, {verilog:02x?} in Verilog",
                    self.steps
                );
            }
        }
    }
}
