//! One test program, so that the dependencies are linked once.

mod case;
mod cases;
mod engines;
mod floods;
mod limits;
mod mutation;
mod oracle;
mod readers;
mod recipe;
mod types;
