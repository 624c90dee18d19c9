//! The library as its callers use it. The command's tests cover the layouts of logs.

mod dependencies;
mod fixture;
mod hook;
mod logs;
mod packages;
mod profiles;
mod reloading;
