fn main() {
    let mut build = cc::Build::new();
    build.std("c11").include("src").files(["src/parser.c", "src/scanner.c"]);
    build.flag_if_supported("-utf-8").compile("tree-sitter-cfg");
    println!("cargo::rerun-if-changed=src");
}
