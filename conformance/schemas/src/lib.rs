//! Schemas that trip up generators, compiled so that their code can be tested.

include!(concat!(env!("OUT_DIR"), "/all.rs"));
