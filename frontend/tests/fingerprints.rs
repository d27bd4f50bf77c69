//! An index is built again exactly when its fingerprint changes.

use rpcc_frontend::{NoImports, Options, check, core};

const PROGRAM: &str = r#"
    data State = Open | Done;
    data Task = Task { owner : String, title : String, state : State };
    store tasks : Table Int Task;
    store others : Table Int Task;
    width = 3;
    short = \text. String.take width text;
    store index = Index.on tasks (\id task. [(short task.owner, show task.state)]);
    main = 1;
"#;

fn fingerprint(source: &str) -> u64 {
    let checked = check("main.rl", source.as_bytes(), &mut NoImports, &Options::default());
    let program = checked.program.unwrap_or_else(|| panic!("{source}{:?}", checked.diagnostics));
    let (index, _) = program.globals.iter().find(|(_, global)| global.is_index(&program.datas)).unwrap();
    core::fingerprint(&program, index)
}

fn changes(old: &str, new: &str) -> bool {
    assert!(PROGRAM.contains(old), "{old}");
    fingerprint(PROGRAM) != fingerprint(&PROGRAM.replace(old, new))
}

#[test]
fn it_changes_with_all_that_can_change_a_key() {
    let edits = [
        ("task.owner", "task.title"),
        ("width = 3", "width = 4"),
        ("String.take", "String.drop"),
        ("Open | Done", "Opened | Done"),
        ("Open | Done", "Done | Open"),
        ("owner : String, title : String", "title : String, owner : String"),
        ("Index.on", "Index.unique"),
        ("Index.on", "Index.counted"),
        ("on tasks", "on others"),
    ];
    edits.iter().for_each(|(old, new)| assert!(changes(old, new), "{new}"));
}

#[test]
fn it_stays_through_other_edits() {
    let edits = [
        ("short", "brief"),
        ("text", "name"),
        ("width = 3;", "// A comment.\nunrelated = \\x. Map.singleton x 1;\n\nwidth =\n3;"),
        ("data State", "data First = First Float;\ndata State"),
        ("main = 1", "main = short \"elsewhere\""),
    ];
    edits.iter().for_each(|(old, new)| assert!(!changes(old, new), "{new}"));
}
