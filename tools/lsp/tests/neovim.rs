//! The server and the plugin of `tools/editors/nvim`, through Neovim's own client.

use std::path::Path;
use std::process::{Command, Stdio};

#[test]
#[ignore = "needs neovim"]
fn a_session_in_neovim() {
    let (here, home) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let project = home.path().join("my café");
    std::fs::create_dir_all(project.join("Shop")).unwrap();
    std::fs::write(project.join("main.rl"), "import Shop.Cart (total);\nmain=(\"𝕬𝕬\",totl [1])\n").unwrap();
    std::fs::write(project.join("Shop/Cart.rl"), "pub total = \\server: items. List.sum items\n").unwrap();
    let output = Command::new("nvim")
        .args(["--headless", "--clean", "-n"])
        .args([
            "--cmd",
            "lua vim.opt.runtimepath:prepend(vim.env.PLUGIN); vim.g.rpcc_lsp_command = { vim.env.SERVER }",
        ])
        .args(["-c", "lua dofile(vim.env.SCRIPT)", "-c", "cquit"])
        .env("PLUGIN", here.join("../editors/nvim"))
        .env("SERVER", env!("CARGO_BIN_EXE_rpcc-lsp"))
        .env("SCRIPT", here.join("tests/neovim.lua"))
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"].map(|name| (name, home.path())))
        .current_dir(project)
        .stdin(Stdio::null())
        .output()
        .expect("nvim is installed");
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && said.starts_with("passed"), "{said}");
}
