fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("src/blocks.y").build()?;
    Ok(())
}
