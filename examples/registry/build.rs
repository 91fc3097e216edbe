fn main() -> Result<(), plugspec_codegen::Error> {
    plugspec_codegen::Generator::new("lantern.schema.json").build()
}
