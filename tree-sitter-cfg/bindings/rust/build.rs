fn main() {
    let mut build = cc::Build::new();
    build.std("c11").include("src").files(["src/parser.c", "src/scanner.c"]);
    // WebAssembly has no C library, so `tree-sitter-language` brings the few headers that are needed.
    if std::env::var("TARGET").is_ok_and(|target| target == "wasm32-unknown-unknown") {
        build.includes(std::env::var_os("DEP_TREE_SITTER_LANGUAGE_WASM_HEADERS"));
    }
    build.flag_if_supported("-utf-8").compile("tree-sitter-cfg");
    println!("cargo::rerun-if-changed=src");
}
