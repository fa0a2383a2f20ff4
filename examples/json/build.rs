fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("../../grammars/json.y").define("parse.error", "explained").build()?;
    Ok(())
}
