//! The commands other than `check`, `preview` and `lsp`.

mod catalog;
mod compat;
mod describe;
mod diff;
mod generate;
mod init;
mod migrate;
mod pack;
mod reference;
mod show;
mod store;

pub(crate) use catalog::catalog;
pub(crate) use compat::compat;
pub(crate) use describe::describe;
pub(crate) use diff::diff;
pub(crate) use generate::generate;
pub(crate) use init::init;
pub(crate) use migrate::migrate;
pub(crate) use pack::pack;
pub(crate) use reference::{explain, formats, schema};
pub(crate) use show::show;
pub(crate) use store::{install, list, uninstall};

use std::io::{self, Write};

use plugspec_runtime::internal::printable;

/// Rows in aligned columns.
fn table<const N: usize>(rows: &[[String; N]], out: &mut impl Write) -> io::Result<()> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| printable(&row[column]).chars().count()).max().unwrap_or(0)
    });
    rows.iter().try_for_each(|row| {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{:1$}  ", printable(cell), width.min(80)));
        writeln!(out, "{}", cells.collect::<String>().trim_end())
    })
}
