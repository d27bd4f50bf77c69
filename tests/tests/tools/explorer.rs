//! `rpcc ir --html`

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use rpcc_tests::{Scratch, rpcc, succeed};

const PROGRAM: &str = r#"// </pre><script>document.title = "broken"</script> & é
ask : Unit -client-> String = \u. "<img src=x> req(";
größe : Unit -server-> String = \u. ask () ++ "!";
apply : {l:dynamic}. (Unit -l-> String) -client-> String = \f. f ();
main = (größe (), apply größe, apply ask)
"#;

/// The part of the page with this id.
fn section<'a>(page: &'a str, id: &str) -> &'a str {
    page.split_once(&format!("<section id=\"{id}\"")).unwrap().1.split_once("</section>").unwrap().0
}

fn text_of(html: &str) -> String {
    let text: String =
        html.split('<').map(|piece| piece.split_once('>').map_or("", |(_, text)| text)).collect();
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
}

#[test]
fn the_page_has_the_source_as_text_the_crossings_and_the_sizes() {
    let page = succeed(rpcc!().args(["ir", "--html"]).arg(&Scratch::new(PROGRAM).file));
    assert!(text_of(section(&page, "source")).ends_with(PROGRAM));
    assert!(page.matches("<script").count() == 1 && !page.contains("<img") && !page.contains("http:"));
    assert!(
        section(&page, "source").contains(r#"<span class="server"><mark class="call">ask</mark></span>"#)
    );
    let marks =
        |id: &str, word: &str| section(&page, id).matches(&format!("<mark class=\"{word}\">")).count();
    assert_eq!([marks("client", "req"), marks("client", "gen"), marks("server", "call")], [1, 1, 1]);
    assert_eq!(page.matches("class=\"bar client\"").count(), 4);
}

#[test]
#[ignore = "needs chromium"]
fn a_click_on_a_function_shows_it_alone_in_every_stage() {
    let scratch = Scratch::new(PROGRAM);
    let file = scratch.path("page.html");
    succeed(rpcc!().args(["ir", "--html", "-o"]).arg(&file).arg(&scratch.file));
    let click = r#"<script>document.querySelector('#source [data-name="größe"]').click()</script>"#;
    std::fs::write(&file, std::fs::read_to_string(&file).unwrap() + click).unwrap();
    // Chromium will not start as root with its sandbox on.
    let is_root = file.metadata().unwrap().uid() == 0;
    let page = succeed(
        Command::new("chromium")
            .args([
                "--headless",
                "--disable-background-networking",
                "--virtual-time-budget=2000",
                "--dump-dom",
            ])
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", scratch.path("profile").display()))
            .arg(format!("file://{}", file.display())),
    );
    assert!(!page.contains("<title>broken"));
    for stage in ["core", "mono", "client", "server"] {
        let tags = section(&page, stage).split("<pre ").skip(1).map(|part| part.split_once('>').unwrap().0);
        let shown: Vec<&str> = tags.filter(|tag| !tag.contains("hidden")).collect();
        let expected = if stage == "client" { &[][..] } else { &[r#"data-name="größe" class="chosen""#] };
        assert_eq!(shown, expected, "{stage}");
    }
}
