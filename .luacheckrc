std = "lua51"
include_files = { "runtime/**/*.lua", "conformance/interop/*.lua", "generated/editor/*.lua" }
max_comment_line_length = false

-- Replacing library functions is its job.
files["runtime/src/syntax/lua/prelude.lua"] = { globals = { "math", "string", "table" } }
files["conformance/interop"] = { read_globals = { "vim" } }
