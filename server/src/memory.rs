//! What the system says about memory, which holds a search to its budget.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use sysinfo::{MemoryRefreshKind, Pid, ProcessRefreshKind, ProcessesToUpdate, System};

const LOOK_EVERY: Duration = Duration::from_millis(20);

/// A search reserves its tables at once, which aborts if the machine can never provide them.
pub fn within_installed(bytes: u64) -> u64 {
    const SURELY_RESERVABLE: u64 = 2 << 30;
    if bytes <= SURELY_RESERVABLE {
        return bytes;
    }
    let Ok(mut system) = System::new() else { return bytes };
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    bytes.min(system.total_memory().max(SURELY_RESERVABLE))
}

/// Of this process and the other together.
pub fn resident_bytes(system: &mut System, other: Option<u32>) -> u64 {
    let ids = Vec::from_iter(other.into_iter().chain([std::process::id()]).map(Pid::from_u32));
    let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&ids), true, wanted);
    ids.iter().filter_map(|&id| system.process(id)).map(sysinfo::Process::memory).sum()
}

/// Notices that the process has grown by more than an allowance. A solver counts only its own tables.
pub struct GrowthWatch {
    /// `None` where the system does not tell.
    system: Option<RefCell<System>>,
    ceiling: u64,
    last_look: Cell<Instant>,
    exceeded: Cell<bool>,
}

impl GrowthWatch {
    pub fn new(allowance: u64) -> GrowthWatch {
        let mut system = System::new().ok();
        let resident = system.as_mut().map_or(0, |system| resident_bytes(system, None));
        GrowthWatch {
            system: system.map(RefCell::new),
            ceiling: resident.saturating_add(allowance),
            last_look: Cell::new(Instant::now()),
            exceeded: Cell::new(false),
        }
    }

    /// Cheap enough to poll. Once true, it stays so.
    pub fn is_exceeded(&self) -> bool {
        if let Some(system) = &self.system
            && !self.exceeded.get()
            && self.last_look.get().elapsed() >= LOOK_EVERY
        {
            self.exceeded.set(resident_bytes(&mut system.borrow_mut(), None) > self.ceiling);
            self.last_look.set(Instant::now());
        }
        self.exceeded.get()
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn growth_past_the_allowance_is_noticed() {
        let (tight, ample) = (GrowthWatch::new(8 << 20), GrowthWatch::new(1 << 40));
        let _filled = std::hint::black_box(vec![1u8; 64 << 20]);
        std::thread::sleep(LOOK_EVERY);
        assert!(tight.is_exceeded() && !ample.is_exceeded());
    }
}
