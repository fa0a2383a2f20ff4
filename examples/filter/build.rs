fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("src/filter.l").build()?;
    Ok(())
}
