fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("src/lua.y").build()?;
    Ok(())
}
