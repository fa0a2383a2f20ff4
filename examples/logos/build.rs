fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("src/config.y").build()?;
    Ok(())
}
