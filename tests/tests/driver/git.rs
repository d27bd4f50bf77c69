//! Packages in git repositories, which are on disk.

use std::fs;
use std::process::Command;

use rpcc_tests::{Folder, Seen, rpcc, succeed};

use crate::assert_refused;

/// The project `app`, the repository `markdown` with the tag `v1`, and a cache.
struct World(Folder);

impl World {
    fn new() -> World {
        let world = World(Folder::with(&[("app/main.rl", "import Markdown; main = Markdown.version")]));
        world.commit("markdown", &[("markdown/Markdown.rl", "pub version = 1")]);
        world.git("markdown", &["tag", "--annotate", "--message=first", "v1"]);
        world
    }

    fn git(&self, repository: &str, words: &[&str]) -> String {
        let mut git = Command::new("git");
        git.current_dir(self.0.path(repository)).env("GIT_CONFIG_GLOBAL", "/dev/null");
        succeed(git.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]).args(words))
            .trim()
            .to_owned()
    }

    fn commit(&self, repository: &str, files: &[(&str, &str)]) -> String {
        self.0.write(files);
        self.git(repository, &["init", "--initial-branch=main"]);
        self.git(repository, &["add", "."]);
        self.git(repository, &["commit", "--message=change"]);
        self.git(repository, &["rev-parse", "HEAD"])
    }

    fn url(&self, repository: &str) -> String {
        format!("file://{}", self.0.path(repository).display())
    }

    fn want(&self, revision: &str) {
        let line = format!("[dependencies.Markdown]\ngit = {:?}\n{revision}", self.url("markdown"));
        self.0.write(&[("app/rpcc.toml", &line)]);
    }

    fn rpcc(&self, words: &[&str]) -> Seen {
        let mut rpcc = rpcc!();
        rpcc.env("RPCC_CACHE", self.0.path("cache"));
        self.0.run(rpcc, "app", words)
    }

    fn version(&self) -> String {
        let seen = self.rpcc(&["eval"]);
        assert_eq!(seen.status, Some(0), "{}", seen.stderr);
        seen.stdout.trim().to_owned()
    }

    fn empty_cache(&self) {
        fs::remove_dir_all(self.0.path("cache")).unwrap();
    }

    fn lock(&self) -> String {
        fs::read_to_string(self.0.path("app/rpcc.lock")).unwrap()
    }
}

#[test]
#[ignore = "needs git"]
fn a_full_cache_needs_no_repository() {
    let world = World::new();
    let commit = world.git("markdown", &["rev-parse", "HEAD"]);
    world.commit("markdown", &[("markdown/Markdown.rl", "pub version = 2")]);
    let added = world.rpcc(&["add", "Markdown", "--git", &world.url("markdown"), "--tag", "v1"]);
    assert_refused(&added, 0, &["fetching Markdown: the tag `v1`"]);
    assert!(world.lock().ends_with(&format!("tag = \"v1\"\ncommit = \"{commit}\"\n")), "{}", world.lock());

    fs::remove_dir_all(world.0.path("markdown")).unwrap();
    let seen = world.rpcc(&["eval", "--locked"]);
    assert_eq!((&*seen.stdout, &*seen.stderr), ("1\n", ""));
    world.empty_cache();
    assert_refused(&world.rpcc(&["check"]), 1, &["cannot fetch", "rpcc.toml:2:"]);
    assert_eq!(fs::read_dir(world.0.path("cache/git")).unwrap().count(), 0);
}

#[test]
#[ignore = "needs git"]
fn a_branch_stays_at_its_locked_commit_until_an_update() {
    let world = World::new();
    world.want("branch = \"main\"");
    assert_refused(&world.rpcc(&["check", "--locked"]), 1, &["`rpcc.lock` does not match"]);
    assert_eq!(world.version(), "1");
    let second = world.commit("markdown", &[("markdown/Markdown.rl", "pub version = 2")]);
    world.empty_cache();
    assert_eq!(world.version(), "1");
    assert_refused(&world.rpcc(&["update", "Markdwon"]), 1, &["no git dependency `Markdwon`"]);
    assert_refused(&world.rpcc(&["update"]), 0, &[&format!("updated Markdown to the commit {second}")]);
    assert_eq!(world.version(), "2");

    world.commit("markdown", &[("markdown/Markdown.rl", "pub version = 3")]);
    for (revision, version) in
        [("", "3"), (&*format!("rev = {:?}", &second[..9]), "2"), ("tag = \"v1\"", "1")]
    {
        world.want(revision);
        assert_eq!(world.version(), version);
    }
}

#[test]
#[ignore = "needs git"]
fn a_moved_tag_is_refused_until_an_update() {
    let world = World::new();
    world.want("tag = \"v1\"");
    assert_eq!(world.version(), "1");
    let (lock, moved) =
        (world.lock(), world.commit("markdown", &[("markdown/Markdown.rl", "pub version = 2")]));
    world.git("markdown", &["tag", "--force", "v1"]);
    assert_eq!(world.version(), "1");
    world.empty_cache();
    assert_refused(
        &world.rpcc(&["check"]),
        1,
        &["tag `v1` of `Markdown` has moved", &moved, "rpcc update Markdown"],
    );
    assert_eq!(world.lock(), lock);
    world.rpcc(&["update", "Markdown"]);
    assert_eq!(world.version(), "2");
}

#[test]
#[ignore = "needs git"]
fn a_missing_revision_is_named() {
    let world = World::new();
    for (revision, reason) in [
        ("tag = \"1\"", "its latest tags are `v1`"),
        ("branch = \"next\"", "has no branch `next`"),
        ("rev = \"abcdef12\"", "has no commit `abcdef12`"),
    ] {
        world.want(revision);
        assert_refused(&world.rpcc(&["check"]), 1, &[reason]);
    }
    world.want("");
    world.version();
    let (commit, lock) = (world.git("markdown", &["rev-parse", "HEAD"]), world.lock());
    for (damage, reason) in [(&*"1".repeat(40), "does not have"), ("../../app", "whole hash of a `commit`")] {
        world.0.write(&[("app/rpcc.lock", &lock.replace(&commit, damage))]);
        assert_refused(&world.rpcc(&["check"]), 1, &[reason]);
    }
}

#[test]
#[ignore = "needs git"]
fn a_program_has_one_revision_of_a_package() {
    let world = World::new();
    world.commit("markdown", &[("markdown/Markdown.rl", "pub version = 2")]);
    world.git("markdown", &["tag", "v2"]);
    let wish = format!("dependencies.Markdown = {{ git = {:?}, tag = \"v2\" }}", world.url("markdown"));
    world.commit("blog", &[("blog/Blog.rl", ""), ("blog/rpcc.toml", &wish)]);
    let blog = format!("[dependencies.Blog]\ngit = {:?}", world.url("blog"));
    world.want(&format!("tag = \"v1\"\n{blog}"));
    let reasons = [
        "two revisions of the package `Markdown`",
        "the project asks for the tag `v1`",
        "Blog asks for the tag `v2`",
    ];
    assert_refused(&world.rpcc(&["check"]), 1, &reasons);
    world.want(&format!("branch = \"main\"\n{blog}"));
    assert_eq!(world.version(), "2");
}

#[test]
#[ignore = "needs git"]
fn a_package_reaches_nothing_outside_itself() {
    let world = World::new();
    world.0.write(&[("private/Private.rl", "pub version = 9")]);
    std::os::unix::fs::symlink(world.0.path("private/Private.rl"), world.0.path("markdown/Private.rl"))
        .unwrap();
    world.want("");
    for (file, text, reason) in [
        ("markdown/Markdown.rl", "import Private (..);", "has no file `Private.rl`"),
        (
            "markdown/rpcc.toml",
            "dependencies.Private.path = \"../../../private\"",
            "outside the package `Markdown`",
        ),
        ("markdown/rpcc.toml", "c.sources = [\"/main.c\"]", "outside the package `Markdown`"),
        ("markdown/rpcc.toml", "dependencies.Shell.git = \"ext::true\"", "'ext' not allowed"),
    ] {
        world.commit("markdown", &[(file, text)]);
        let _ = fs::remove_file(world.0.path("app/rpcc.lock"));
        assert_refused(&world.rpcc(&["check"]), 1, &[reason]);
    }
}
