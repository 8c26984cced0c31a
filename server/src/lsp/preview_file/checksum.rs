//! The last line of a preview, which shows that nobody has edited the rest.

use std::io::{self, Read, Seek, SeekFrom, Write};

/// Stands before the checksum. Later releases must recognise it, so neither these words nor the
/// checksum may change.
const MARK: &str = "// Written by tlsf on save, and replaced unless it is edited. Checksum: ";

/// The mark is looked for this far from the end, which leaves room for added blank lines.
const TAIL_BYTES: u64 = 4096;

/// Passes bytes on and sums them up by FNV-1a, without carriage returns, which version control
/// may add.
pub struct Summing<W> {
    out: W,
    sum: u64,
}

impl<W: Write> Summing<W> {
    pub fn new(out: W) -> Summing<W> {
        Summing { out, sum: 0xcbf29ce484222325 }
    }

    pub fn write_mark(mut self) -> io::Result<()> {
        writeln!(self.out, "{MARK}{:016x}", self.sum)
    }
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = self.out.write(bytes)?;
        for &byte in bytes[..taken].iter().filter(|&&byte| byte != b'\r') {
            self.sum = (self.sum ^ u64::from(byte)).wrapping_mul(0x100000001b3);
        }
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The checksum of what `content` writes.
pub fn of(content: impl FnOnce(&mut Summing<io::Sink>) -> io::Result<()>) -> io::Result<u64> {
    let mut out = Summing::new(io::sink());
    content(&mut out)?;
    Ok(out.sum)
}

/// Whether the text is an unedited preview.
pub fn is_marked(text: &str) -> bool {
    has_mark(io::Cursor::new(text)).unwrap_or(false)
}

/// The same for a file, which may be too large to load.
pub fn has_mark(mut input: impl Read + Seek) -> io::Result<bool> {
    let tail_start = input.seek(SeekFrom::End(0))?.saturating_sub(TAIL_BYTES);
    input.seek(SeekFrom::Start(tail_start))?;
    let mut tail = Vec::new();
    input.read_to_end(&mut tail)?;
    let tail = tail.trim_ascii_end();
    let last_line = tail.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let Some(stated) = tail[last_line..].strip_prefix(MARK.as_bytes()) else { return Ok(false) };
    input.rewind()?;
    let sum = of(|out| io::copy(&mut input.take(tail_start + last_line as u64), out).map(drop))?;
    Ok(stated == format!("{sum:016x}").as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_of_the_first_release_is_recognised() {
        let preview = "foobar\n// Written by tlsf on save, and replaced unless it is edited. \
                       Checksum: 345316a7168b8506\n";
        assert!(is_marked(preview));
        assert!(is_marked(&(preview.replace('\n', "\r\n") + "\r\n")));
        assert!(!is_marked(&preview.replace("foo", "f00")));
        assert!(!is_marked(&format!("{preview}more")));
    }
}
