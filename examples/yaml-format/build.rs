fn main() -> Result<(), plugspec_codegen::Error> {
    plugspec_codegen::Generator::new("addon.schema.yaml").build()
}
