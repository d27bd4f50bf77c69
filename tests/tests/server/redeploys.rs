//! An installed client against a later build of its server.

use rpcc_services::Ended;

use crate::support::{AUTHENTICATE, AUTHENTICATE_SOURCE, Built, replace};

/// How a client ends that starts after the redeploy, and one that was at the prompt during it.
fn redeploy(edits: &[(&str, &str)]) -> [Ended; 2] {
    let later = Built::edited(AUTHENTICATE_SOURCE, edits);
    let server = AUTHENTICATE.serve(&[]);
    let waiting = AUTHENTICATE.start(&server.url(), &[]);
    waiting.wait_for_out("> ");
    let server = replace(server, &mut later.server_command(&[]));
    [AUTHENTICATE.start(&server.url(), &[]), waiting].map(|client| {
        client.type_line("ezra:opensesame");
        client.finish()
    })
}

#[test]
fn new_functions_and_moved_lines_disturb_no_client() {
    let added = "data Extra = Extra Int;\nextra : Extra -server-> Int = \\(Extra n). n + (\\client: m. m * 2) n;\ndata Request";
    for ended in redeploy(&[
        ("data Request", added),
        ("println (authenticate", "println (show (extra (Extra 1)) ++ authenticate"),
    ]) {
        assert!(ended.success().ends_with("The secret document\n"));
    }
}

#[test]
fn a_changed_body_serves_installed_clients() {
    let [fresh, waiting] = redeploy(&[("The secret ", "The revised ")]);
    assert!(fresh.success().ends_with("The revised document\n"));
    waiting.assert_failure(1, "out of date");
}

#[test]
fn a_changed_data_type_makes_clients_out_of_date() {
    let edits = [
        ("document : String }", "document : String, page : Int }"),
        ("= \"document\" }", "= \"document\", page = 1 }"),
    ];
    redeploy(&edits).iter().for_each(|ended| ended.assert_failure(1, "out of date"));
}

#[test]
fn a_newly_read_binding_makes_clients_out_of_date() {
    let edits = [
        ("data Request", "suffix : String = here ();\ndata Request"),
        ("request.document", "request.document ++ suffix"),
    ];
    redeploy(&edits).iter().for_each(|ended| ended.assert_failure(1, "out of date"));
}
