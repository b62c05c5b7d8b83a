//! Runs emitted Verilog in Verilator, through a small C interface.

mod compile;

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::Simulator;
use crate::verilog::Port;
pub use compile::{Compiler, Options, api_symbol, translate};

/// The table of functions that `hdl/templates/shim.cpp.tera` exports for one model.
#[repr(C)]
pub struct Api {
    create: unsafe extern "C" fn(c_int) -> *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
    port: unsafe extern "C" fn(*mut c_void, usize) -> *mut u8,
    eval: unsafe extern "C" fn(*mut c_void),
    attach: unsafe extern "C" fn(*mut c_void, *mut c_void),
    open_waves: unsafe extern "C" fn(*mut c_void, *const c_char) -> bool,
    dump: unsafe extern "C" fn(*mut c_void, u64),
    advance: unsafe extern "C" fn(*mut c_void, u64) -> u64,
}

/// One instance of a compiled model.
pub struct Model {
    api: &'static Api,
    handle: *mut c_void,
    ports: Vec<Port>,
    addresses: Vec<*mut u8>,
}

impl Model {
    /// # Safety
    /// `api` must come from a shim that was made for these `ports`.
    pub unsafe fn new(api: &'static Api, ports: Vec<Port>) -> Self {
        // SAFETY: the caller vouches for the ports.
        unsafe { Self::seeded(api, ports, 0) }
    }

    /// Another instance, in which the registers that have no initial value are random.
    ///
    /// A seed gives the same values again if one thread makes all instances of the design.
    pub fn scrambled(&self, seed: u64) -> Self {
        let seed = (seed % c_int::MAX as u64) as c_int + 1;
        // SAFETY: these are the table and the ports that `self` was made with.
        unsafe { Self::seeded(self.api, self.ports.clone(), seed) }
    }

    unsafe fn seeded(api: &'static Api, ports: Vec<Port>, seed: c_int) -> Self {
        // SAFETY: the shim has an address for each of the ports, valid until `destroy`.
        let (handle, addresses) = unsafe {
            let handle = (api.create)(seed);
            let addresses = (0..ports.len()).map(|index| (api.port)(handle, index));
            (handle, addresses.collect())
        };
        Self {
            api,
            handle,
            ports,
            addresses,
        }
    }

    /// Makes [`Simulator::dump`] write to a VCD file. The model must be compiled with waves.
    pub fn open_waves(&mut self, path: &Path) -> Result<()> {
        let name = CString::new(path.as_os_str().as_encoded_bytes()).context("bad path")?;
        // SAFETY: the handle is live, and the shim copies the name.
        let is_open = unsafe { (self.api.open_waves)(self.handle, name.as_ptr()) };
        ensure!(is_open, "cannot write waves to `{}`", path.display());
        Ok(())
    }

    /// Registers the model's signals with a writer that the caller opens and dumps.
    ///
    /// # Safety
    /// `vcd` must be a `VerilatedVcdC` of the model's own runtime, not yet open, which is closed
    /// before the model is dropped.
    pub unsafe fn attach(&mut self, vcd: *mut c_void) {
        // SAFETY: the handle is live, and the caller vouches for the writer.
        unsafe { (self.api.attach)(self.handle, vcd) }
    }

    fn bytes(&mut self, port: usize) -> &mut [u8] {
        let count = self.ports[port].width.div_ceil(8);
        // SAFETY: Verilator keeps a port in whole little-endian words, so in at least these
        // bytes, and touches them only inside calls that borrow `self`.
        unsafe { std::slice::from_raw_parts_mut(self.addresses[port], count) }
    }
}

impl Simulator for Model {
    fn ports(&self) -> &[Port] {
        &self.ports
    }

    fn write(&mut self, port: usize, bytes: &[u8]) {
        match (self.bytes(port), bytes) {
            ([flag], [value]) => *flag = *value,
            (own, _) => own.copy_from_slice(bytes),
        }
    }

    fn read(&mut self, port: usize) -> &[u8] {
        self.bytes(port)
    }

    fn settle(&mut self) {
        // SAFETY: the handle is live.
        unsafe { (self.api.eval)(self.handle) }
    }

    fn dump(&mut self, time: u64) {
        // SAFETY: the handle is live.
        unsafe { (self.api.dump)(self.handle, time) }
    }

    fn advance(&mut self, until_ps: u64) -> Option<u64> {
        // SAFETY: the handle is live.
        let time = unsafe { (self.api.advance)(self.handle, until_ps) };
        (time != u64::MAX).then_some(time)
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.api.destroy)(self.handle) }
    }
}
