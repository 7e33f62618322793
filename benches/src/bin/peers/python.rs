//! The peers that run in Python. They are a separate program, and only bytes pass between.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use bytemuck::Pod;
use wht_benches::race::{Contestant, trials};

/// Both sides get the same kind of pages, and one thread.
pub const ONE_THREAD: [(&str, &str); 4] = [
    ("NUMPY_MADVISE_HUGEPAGE", "0"),
    ("PYTHONWARNINGS", "ignore"),
    ("OMP_NUM_THREADS", "1"),
    ("OPENBLAS_NUM_THREADS", "1"),
];

pub struct Python {
    process: Child,
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
}

impl Python {
    pub fn start(interpreter: &std::path::Path) -> Result<Self> {
        let mut process = Command::new(interpreter)
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers.py"))
            .envs(ONE_THREAD)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot start {}", interpreter.display()))?;
        let (requests, replies) =
            process.stdin.take().zip(process.stdout.take()).context("no pipes")?;
        Ok(Self { process, requests, replies: BufReader::new(replies) })
    }

    /// Gives the peer `input` in rows of `columns`, and checks that it answers `expected`.
    pub fn enter<T: Pod>(
        &mut self,
        job: &str,
        dtype: &str,
        input: &[T],
        columns: usize,
        expected: &[impl Pod],
    ) -> Result<Contestant<'_>> {
        writeln!(self.requests, "load {job} {dtype} {} {columns}", input.len() / columns)?;
        self.requests.write_all(bytemuck::cast_slice(input))?;
        let mut answer = vec![0_u8; self.number()? as usize];
        self.replies.read_exact(&mut answer)?;
        ensure!(
            answer == bytemuck::cast_slice::<_, u8>(expected),
            "{job} disagrees on {dtype} x {columns}"
        );
        Ok(Box::new(|runs| {
            writeln!(self.requests, "time {runs} {}", trials(runs))?;
            self.number()
        }))
    }

    /// A peer keeps this thread on one core. This undoes that, for threads that are started next.
    pub fn unpin(&mut self) -> Result<()> {
        writeln!(self.requests, "unpin")?;
        self.number().map(drop)
    }

    fn number(&mut self) -> Result<f64> {
        let mut line = String::new();
        self.replies.read_line(&mut line)?;
        line.trim().parse().with_context(|| format!("the Python peer answered {line:?}"))
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
