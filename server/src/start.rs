//! The entry point under glibc, in place of Rust's own. That one has glibc parse `/proc/self/maps`
//! in order to name a stack overflow, which `with_stack` prevents. Its other duties are done here.

use std::ffi::c_int;
use std::fs::File;
use std::os::fd::IntoRawFd;

const PANICKED: u8 = 101;

#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    // SAFETY: ignoring a signal runs no code. A closed pipe is then an error of `write`.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    fill_closed_streams();
    // Unlike returning, this flushes stdout.
    std::process::exit(std::panic::catch_unwind(crate::cli::run).unwrap_or(PANICKED).into())
}

/// Otherwise a file that is opened later would take the place of one, and get its messages.
fn fill_closed_streams() {
    for stream in [libc::STDIN_FILENO, libc::STDOUT_FILENO, libc::STDERR_FILENO] {
        // SAFETY: this only reads a descriptor's flags.
        if unsafe { libc::fcntl(stream, libc::F_GETFD) } == -1 {
            let null = File::options().read(true).write(true).open("/dev/null");
            if !null.is_ok_and(|null| null.into_raw_fd() == stream) {
                std::process::abort();
            }
        }
    }
}
