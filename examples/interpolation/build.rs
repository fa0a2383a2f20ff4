fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("src/interpolation.y").build()?;
    Ok(())
}
