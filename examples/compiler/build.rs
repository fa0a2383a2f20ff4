fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("src/parser.y").build()?;
    Ok(())
}
