//! The log on stderr, which `TLSF_LOG` switches on.

use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::prelude::*;

/// The variable holds a level such as `debug`, or levels for modules: `tlsf_analysis=trace,info`.
pub fn start() -> Result<(), String> {
    let Some(wanted) = std::env::var_os("TLSF_LOG").filter(|wanted| !wanted.is_empty()) else {
        return Ok(());
    };
    let wanted = wanted.to_string_lossy();
    let filter: Targets = wanted.parse().map_err(|_| {
        format!("TLSF_LOG is `{wanted}`: write a level such as `debug`, or `MODULE=LEVEL,...`")
    })?;
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_span_events(FmtSpan::CLOSE)
        .log_internal_errors(false);
    tracing_subscriber::registry().with(lines).with(filter).init();
    Ok(())
}
