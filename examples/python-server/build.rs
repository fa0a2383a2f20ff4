fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("../../grammars/python.y").build()?;
    Ok(())
}
