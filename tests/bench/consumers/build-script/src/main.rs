//! Prints how many seconds the build script took.

fn main() {
    println!(env!("GENERATION_SECONDS"));
}
