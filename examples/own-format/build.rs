fn main() -> Result<(), plugspec_codegen::Error> {
    plugspec_codegen::Generator::new("theme.schema.json").build()
}
