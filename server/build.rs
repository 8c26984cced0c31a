//! Links release builds for a quick start on Linux with glibc, where loading shared libraries,
//! relocating and paging in scattered code take longer than expanding a small file.

use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

/// What rustc links, and the archives that stand in for it.
const ARCHIVES: [(&str, &[&str]); 7] = [
    ("c", &["libc.a", "libgcc_eh.a", "libgcc.a"]),
    ("gcc_s", &["libgcc_eh.a", "libgcc.a"]),
    ("dl", &["libdl.a"]),
    ("m", &["libm.a"]),
    ("pthread", &["libpthread.a"]),
    ("rt", &["librt.a"]),
    ("util", &["libutil.a"]),
];

/// Cancellation needs threads and unwinding.
const TRIAL: &str = "fn main() { std::thread::spawn(|| panic!()).join().unwrap_err(); }";

fn main() {
    println!("cargo::rerun-if-changed=order.ld");
    // Whoever sets RUSTFLAGS or a linker, as packagers do, decides how to link.
    let is_plain_release = variable("PROFILE") == "release"
        && variable("TARGET") == variable("HOST")
        && variable("TARGET").ends_with("-linux-gnu")
        && variable("CARGO_ENCODED_RUSTFLAGS").is_empty()
        && variable("RUSTC_LINKER").is_empty();
    if is_plain_release {
        match link_arguments(Path::new(&variable("OUT_DIR"))) {
            Ok(arguments) => {
                arguments.iter().for_each(|it| println!("cargo::rustc-link-arg-bins={it}"))
            }
            Err(error) => {
                println!("cargo::warning=linking dynamically, which starts slower: {error}")
            }
        }
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Cargo can pass `+crt-static` only to every crate, which procedural macros refuse. So the linker
/// is given a folder in which it finds archives before it looks for shared libraries.
fn link_arguments(folder: &Path) -> io::Result<Vec<String>> {
    for (library, archives) in ARCHIVES {
        let paths: Vec<String> =
            archives.iter().map(|name| quoted_path(name)).collect::<Result<_, _>>()?;
        fs::write(folder.join(format!("lib{library}.a")), format!("GROUP({})", paths.join(" ")))?;
    }
    let mut arguments = vec!["-static".into(), "-no-pie".into(), format!("-L{}", folder.display())];
    // GNU ld takes far too long to match the patterns.
    if trial_program(folder, &arguments)?.windows(11).any(|bytes| bytes == b"Linker: LLD") {
        arguments.push(format!("-T{}/order.ld", variable("CARGO_MANIFEST_DIR")));
        trial_program(folder, &arguments)?;
    }
    Ok(arguments)
}

fn quoted_path(archive: &str) -> io::Result<String> {
    let path = output(Command::new("cc").arg(format!("-print-file-name={archive}")))?;
    // An archive that is not installed comes back without a folder.
    if !path.starts_with('/') {
        return Err(io::Error::other(format!("{archive} is not installed")));
    }
    Ok(format!("\"{}\"", path.trim()))
}

/// Links and runs a small program, and returns its bytes.
fn trial_program(folder: &Path, arguments: &[String]) -> io::Result<Vec<u8>> {
    let (source, program) = (folder.join("trial.rs"), folder.join("trial"));
    fs::write(&source, TRIAL)?;
    let flags = arguments.iter().map(|argument| format!("-Clink-arg={argument}"));
    output(Command::new(variable("RUSTC")).args(flags).arg(source).arg("-o").arg(&program))?;
    output(&mut Command::new(&program))?;
    fs::read(program)
}

fn output(command: &mut Command) -> io::Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(io::Error::other(format!("{} failed", command.get_program().display())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
