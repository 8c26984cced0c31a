//! Where results go: files, descriptors, devices and pipes. Each test is a shell script.

use std::process::Command;

use crate::support::{BINARY, Folder, run, specification};

/// The script must succeed, in a folder with an untidy `spec.tlsf` and a copy called `before`.
/// `fails N COMMAND` expects that exit code and keeps the message in `err`.
#[track_caller]
fn check(script: &str) {
    let text = specification("MAIN { INPUTS { a; } OUTPUTS { x; } GUARANTEE { a U x; } }");
    let folder = Folder::with(&[("spec.tlsf", &text), ("before", &text)]);
    let script = format!(
        "tlsf() {{ \"$0\" \"$@\"; }}
         ltl() {{ tlsf convert spec.tlsf -f ltl \"$@\"; }}
         fails() {{ want=$1; shift; code=0; \"$@\" 2>err || code=$?; test $code = $want; }}
         {script}
         test -z \"$(find . -name '.tlsf-*')\""
    );
    let mut shell = Command::new("sh");
    let run = run(shell.args(["-eux", "-c", &script, BINARY]).current_dir(folder.path("")), b"");
    assert_eq!(run.code, 0, "{}", run.stderr);
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    check(
        "ln -s /dev/stdout link
         for path in /dev/stdout /dev/fd/1 /proc/self/fd/1 link; do
           echo earlier >log; ltl -o $path >>log
           printf 'earlier\\na U x\\n' | cmp - log
           { echo first; ltl -o $path; echo last; } >log
           printf 'first\\na U x\\nlast\\n' | cmp - log
         done
         echo earlier >log; ltl -o /dev/stderr 2>>log; grep -q earlier log
         echo earlier >log; exec 7>>log; ltl -o /dev/fd/7; ltl -o /proc/$$/fd/7
         printf 'earlier\\na U x\\na U x\\n' | cmp - log",
    );
}

#[test]
fn every_command_appends_to_a_descriptor() {
    check(
        "for command in expand trace 'syfco -f basic'; do
           echo earlier >log; tlsf $command spec.tlsf -o /dev/stdout >>log
           test $(head -n 1 log) = earlier; test $(wc -l <log) -gt 2
         done",
    );
}

#[test]
fn a_closed_descriptor_is_not_taken_for_one_of_ours() {
    check("fails 2 ltl -o out --part-file /dev/fd/3 3>&-; test ! -e out");
}

#[test]
fn a_named_pipe_stays_one() {
    check("mkfifo pipe; cat pipe >out & ltl -o pipe; wait; test -p pipe; grep -q 'a U x' out");
}

#[test]
fn two_outputs_follow_each_other_on_a_stream() {
    check(
        "ltl --part-file /dev/stdout >out
         printf '.inputs a\\n.outputs x\\na U x\\n' | cmp - out
         ltl -o /dev/null --part-file /dev/null",
    );
}

#[test]
fn two_outputs_may_not_be_one_file() {
    check(
        "mkdir d; ln -s z dangling
         for other in z ./z d/../z dangling; do
           fails 2 ltl -o z --part-file $other; grep -q 'are one file' err; test ! -e z
         done
         echo old >z; ln z twin; fails 2 ltl -o z --part-file twin
         fails 2 ltl --part-file z >>z
         fails 1 tlsf syfco -f ltl -o z -w z spec.tlsf
         fails 1 tlsf syfco -f ltl -o z spec.tlsf before; grep -q 'one at a time' err
         test $(cat z) = old",
    );
}

#[test]
fn an_output_may_not_be_the_input_by_any_route() {
    check(
        "ln spec.tlsf twin; ln -s spec.tlsf link
         for command in expand trace 'convert -f ltl'; do
           fails 2 tlsf $command spec.tlsf -o twin; grep -q 'would replace the input' err
           fails 2 tlsf $command link -o spec.tlsf
           fails 2 tlsf $command - -o spec.tlsf <spec.tlsf
           fails 2 tlsf $command /dev/fd/5 -o link 5<spec.tlsf
           fails 2 tlsf $command spec.tlsf -o /dev/stdout >>spec.tlsf
           fails 2 tlsf $command - <spec.tlsf >>spec.tlsf
         done
         fails 2 ltl --part-file twin
         fails 2 tlsf info spec.tlsf >>spec.tlsf
         fails 2 tlsf fmt - <spec.tlsf >>spec.tlsf
         fails 1 tlsf syfco -in -f ltl -pf twin <spec.tlsf
         fails 1 tlsf syfco -w link spec.tlsf
         cmp before spec.tlsf",
    );
}

#[test]
fn a_report_is_not_appended_to_its_input() {
    check(
        "for command in check info 'fmt --check' 'fmt --diff'; do
           fails 2 tlsf $command before spec.tlsf >>spec.tlsf; cmp before spec.tlsf
         done",
    );
}

#[test]
fn settings_are_replaced_only_by_settings() {
    check(
        "tlsf syfco -f ltl -w settings; tlsf syfco -r settings -m fully -w settings
         fails 1 tlsf syfco -r settings -o settings spec.tlsf; grep -q 'mode = fully' settings",
    );
}

#[test]
fn several_outputs_are_all_written_or_none() {
    check(
        "mkdir folder
         for bad in missing/z folder /dev/full; do
           fails 2 ltl -o $bad --part-file new; fails 2 ltl -o new --part-file $bad
           fails 1 tlsf syfco -f ltl -w new -o $bad spec.tlsf
           fails 2 ltl --part-file $bad >out; test ! -s out; test ! -e new
           echo old >single; echo old >linked; ln -f linked twin
           fails 2 ltl -o $bad --part-file single; fails 2 ltl -o $bad --part-file linked
           test $(cat single twin | tr -d '\\n') = oldold; test linked -ef twin
         done
         echo MAIN >broken.tlsf
         fails 1 tlsf syfco -w new broken.tlsf spec.tlsf >out; test ! -e new; test ! -s out",
    );
}

#[test]
fn formatting_keeps_owner_mode_and_links() {
    check(
        "chmod 640 spec.tlsf before; chown 1234:1234 spec.tlsf before || true
         facts=$(stat -c %u:%g:%a before); tlsf fmt - <before >tidy
         ln spec.tlsf twin.tlsf; ln -s before link
         tlsf fmt spec.tlsf twin.tlsf link
         test spec.tlsf -ef twin.tlsf; test -L link
         for file in spec.tlsf before; do
           cmp tidy $file; test $(stat -c %u:%g:%a $file) = $facts
         done",
    );
}

#[test]
fn a_linked_file_loses_its_old_end() {
    check("ln before twin; ltl -o before; echo 'a U x' | cmp - twin");
}

#[test]
fn a_stream_is_formatted_to_stdout() {
    check(
        "tlsf fmt - <spec.tlsf >tidy
         cat spec.tlsf | tlsf fmt /dev/stdin | cmp - tidy
         cat tidy | tlsf fmt /dev/stdin | cmp - tidy
         tlsf fmt /dev/stdin <spec.tlsf | cmp - tidy; cmp before spec.tlsf
         mkfifo pipe; cat spec.tlsf >pipe & tlsf fmt pipe | cmp - tidy",
    );
}

#[test]
fn a_limit_on_the_size_of_files_leaves_nothing_behind() {
    check(
        "limited() (set +x; ulimit -f 0; tlsf expand spec.tlsf -o big 2>/dev/null); fails 2 limited; test ! -e big",
    );
}

#[test]
fn a_pipe_that_nobody_reads_does_not_outlast_the_budget() {
    check(
        "mkfifo pipe; sed 's/a U x/x/' before >spec.tlsf
        for command in synth trace; do
          fails 2 tlsf $command spec.tlsf --budget 5 -o pipe; grep -q 'not read within the time' err
        done",
    );
}

#[test]
fn an_easy_game_is_solved_in_a_small_address_space() {
    check("ulimit -v 400000; tlsf synth spec.tlsf >out; grep -qx REALIZABLE out");
}
