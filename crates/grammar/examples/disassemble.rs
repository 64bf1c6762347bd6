//! Prints the instructions that a grammar compiles to: `disassemble FILE [START]`.

use ohmic_grammar::Loader;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: disassemble FILE [START]")?;
    let mut parser = Loader::new().load_file(path)?.last().parser();
    if let Some(start) = arguments.next() {
        parser = parser.with_start(&start)?;
    }
    print!("{}", parser.disassemble()?.ok_or("this grammar runs only in the plain mode")?);
    Ok(())
}
