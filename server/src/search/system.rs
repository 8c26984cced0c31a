//! What a search needs of the operating system.

use std::io;
use std::process::{Command, ExitStatus};

use sysinfo::{MemoryRefreshKind, Pid, ProcessRefreshKind, ProcessesToUpdate, System};
use tlsf_solver::{Allowance, Halt};

/// It is set up on first use, so that a quick search pays nothing for it.
#[derive(Default)]
pub struct MemoryGauge(Option<System>);

impl MemoryGauge {
    /// Zero where the system does not tell, which leaves the solver's own bounds on its tables.
    pub fn resident_bytes(&mut self, processes: &[u32]) -> u64 {
        self.0 = self.0.take().or_else(|| System::new().ok());
        let Some(system) = &mut self.0 else { return 0 };
        let ids = Vec::from_iter(processes.iter().copied().map(Pid::from_u32));
        let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&ids), true, wanted);
        ids.iter().filter_map(|&id| system.process(id)).map(sysinfo::Process::memory).sum()
    }
}

/// The solver reserves its tables at once, which fails if the system can never provide them.
pub fn usable_memory(wanted: u64) -> u64 {
    // Stacks, code and the allocator's reserves count against such a cap too.
    let wanted = wanted.min(address_space_cap().map_or(u64::MAX, |cap| cap / 2));
    if wanted <= Allowance::DEFAULT_MEMORY {
        return wanted;
    }
    let Ok(mut system) = System::new() else { return wanted };
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    wanted.min(system.total_memory().max(Allowance::DEFAULT_MEMORY))
}

/// Why a search ended. A budget of memory that the system does not grant is not to blame.
pub fn reason(allowance: Allowance, halt: Halt) -> String {
    match halt {
        Halt::OutOfMemory if usable_memory(allowance.memory) < allowance.memory => {
            Halt::MemoryRefused.to_string()
        }
        _ => allowance.reason(halt),
    }
}

/// That of `ulimit -v` or `ulimit -d`.
#[cfg(target_os = "linux")]
fn address_space_cap() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|it| getrlimit(it).current).min()
}

#[cfg(not(target_os = "linux"))]
fn address_space_cap() -> Option<u64> {
    None
}

pub fn this_program() -> io::Result<Command> {
    let path = std::env::current_exe()?;
    // A server may outlive an upgrade, and Linux then still has the binary that it runs.
    let is_gone = cfg!(target_os = "linux") && !path.exists();
    let mut command = Command::new(if is_gone { "/proc/self/exe".into() } else { path });
    // Each BDD manager starts a thread that gets no work. Its stack would be 1 GiB.
    command.env("OXIDD_STACK_SIZE", "262144");
    if address_space_cap().is_some() {
        // glibc would reserve 64 MiB for each thread.
        command.env("MALLOC_ARENA_MAX", "1");
    }
    Ok(command)
}

/// Has the system kill the program if this thread ends first, where it can.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub fn tie_to_this_thread(command: &mut Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: this is one system call, which takes no lock and allocates nothing.
    unsafe {
        use rustix::process::{Signal, set_parent_process_death_signal};
        let tie = || Ok(set_parent_process_death_signal(Some(Signal::KILL))?);
        std::os::unix::process::CommandExt::pre_exec(command, tie);
    }
}

#[cfg(unix)]
pub fn was_killed(status: ExitStatus) -> bool {
    use signal_hook::consts::{SIGINT, SIGKILL, SIGTERM, SIGXCPU};
    let signal = std::os::unix::process::ExitStatusExt::signal(&status);
    signal.is_some_and(|signal| [SIGINT, SIGKILL, SIGTERM, SIGXCPU].contains(&signal))
}

/// Windows has only an exit code, and a crash would have said something.
#[cfg(not(unix))]
pub fn was_killed(_: ExitStatus) -> bool {
    true
}
