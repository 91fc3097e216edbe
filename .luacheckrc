std = "lua51"
include_files = { "runtime/**/*.lua", "conformance/interop/*.lua", "conformance/interop/engines/*.lua", "generated/editor/*.lua", "examples/registry/**/*.lua" }
max_comment_line_length = false

-- Replacing library functions is their job.
files["runtime/src/syntax/lua"] = { globals = { "math", "string", "table", "tonumber", "tostring", "unpack" } }
files["conformance/interop"] = { read_globals = { "vim" } }
