fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("src/calc.y").build()?;
    Ok(())
}
