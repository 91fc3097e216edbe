//! Schemas that would keep a check from ending, even on the smallest value.

use crate::error::Problem;
use crate::model::{Id, Model};

/// How long a chain of subschemas may look at one value. Each link takes stack.
const MAX_DEPTH: u32 = 256;
/// How many subschemas may look at one value, counting one that is shared each time.
const MAX_VISITS: u32 = 2_000_000;

#[derive(Clone, Copy)]
enum State {
    New,
    Open,
    Done { depth: u32, visits: u32 },
}

enum Obstacle {
    /// With a subschema on it.
    Loop(Id),
    Excess(Problem),
}

/// Unrolls the model's loops, and gives what is too costly after that.
pub(super) fn bound(model: &mut Model) -> Option<Problem> {
    match obstacle(model)? {
        Obstacle::Excess(problem) => Some(problem),
        Obstacle::Loop(_) if model.unroll_loops().is_some() => bound(model),
        Obstacle::Loop(id) => {
            let message =
                "the references that lead back here make too many loops, or too long a one";
            Some(model[id].at.unsupported(message, "break the loops"))
        }
    }
}

/// One warning for each subschema that a loop leads back to.
pub(super) fn warnings<'m>(model: &'m Model<'m>) -> impl Iterator<Item = Problem> {
    model.schemas.iter().filter(|schema| schema.is_endless).map(|schema| {
        let message = "a reference leads back here without looking at any part of the value";
        schema.at.problem(message, "a value that gets this far is refused; break the loop")
    })
}

fn obstacle(model: &Model) -> Option<Obstacle> {
    let mut states = vec![State::New; model.schemas.len()];
    (0..states.len()).find_map(|id| measure(model, id, 0, &mut states).err())
}

/// The depth and the visits of all that looks at the same value as `id`.
fn measure(
    model: &Model,
    id: Id,
    above: u32,
    states: &mut [State],
) -> Result<(u32, u32), Obstacle> {
    let at = model[id].at;
    let too_deep = || {
        let message = format!("more than {MAX_DEPTH} subschemas lead to one another here");
        Obstacle::Excess(at.unsupported(message, "shorten the chain of references"))
    };
    match states[id] {
        State::Done { depth, visits } => return Ok((depth, visits)),
        State::Open => return Err(Obstacle::Loop(id)),
        State::New if above > MAX_DEPTH => return Err(too_deep()),
        State::New => states[id] = State::Open,
    }
    let (mut depth, mut visits) = (1, 1_u32);
    model[id].same_value().try_for_each(|next| {
        let inner = measure(model, next, above + 1, states)?;
        (depth, visits) = (depth.max(inner.0 + 1), visits.saturating_add(inner.1));
        Ok(())
    })?;
    if depth > MAX_DEPTH {
        return Err(too_deep());
    }
    if visits > MAX_VISITS {
        let message = format!("one value would be checked more than {MAX_VISITS} times here");
        return Err(Obstacle::Excess(
            at.unsupported(message, "refer to each shared subschema once"),
        ));
    }
    states[id] = State::Done { depth, visits };
    Ok((depth, visits))
}
