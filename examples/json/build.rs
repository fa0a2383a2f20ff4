fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("../../grammars/json.y").build()?;
    Ok(())
}
