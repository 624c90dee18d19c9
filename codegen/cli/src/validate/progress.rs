//! A progress bar on standard error, once work has gone on long enough to need one.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::arguments::Format;
use crate::terminal::counted;

const DELAY: Duration = Duration::from_millis(400);

pub struct Progress {
    bar: ProgressBar,
    is_wanted: bool,
}

impl Progress {
    /// `size` is the bytes to read, when that is known.
    pub fn new(size: Option<u64>, format: Format) -> Progress {
        let template = match size {
            Some(_) => "{wide_bar} {percent:>3}%  {msg}, {eta} left",
            None => "{spinner} {msg}, {binary_bytes} read",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are sound");
        // Outcomes that scroll by are progress enough.
        let is_scrolling = format == Format::Outcome && io::stdout().is_terminal();
        Progress {
            bar: ProgressBar::with_draw_target(size, ProgressDrawTarget::hidden())
                .with_style(style),
            is_wanted: io::stderr().is_terminal() && !is_scrolling,
        }
    }

    /// The handle that counts bytes.
    pub fn bar(&self) -> ProgressBar {
        self.bar.clone()
    }

    pub fn update(&self, resources: u64) {
        if self.is_wanted && self.bar.elapsed() > DELAY {
            self.bar
                .set_message(counted(resources, "resource", "resources"));
            if self.bar.is_hidden() {
                self.bar
                    .set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
            }
        }
    }

    /// Runs `print` with the bar out of its way.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
