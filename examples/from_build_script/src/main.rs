//! Prints where the build script put the list of Verilog files.

fn main() {
    println!("{}", env!("FILE_LIST"));
}
