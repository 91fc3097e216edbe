//! `x-acyclic`: no objects need each other in a circle.

use foldhash::HashMap;

use super::Relations;
use crate::diagnostics::Finding;
use crate::document::{Node, walk};
use crate::keywords::{Acyclic, Claim};
use crate::text::round_trip;

/// How many objects of a circle a message names.
const NAMED: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Ahead,
    /// At this depth of the path.
    Open(usize),
    Done,
}

/// An object that needs others.
struct Dependant<'d> {
    name: &'d str,
    /// The values that name them.
    needs: Vec<Node<'d>>,
}

impl<'d> Relations<'_, 'd> {
    pub(super) fn acyclic(&mut self, claim: &Claim<'d>, acyclic: &Acyclic<'d>) {
        let dependants = dependants(claim.node, acyclic);
        if dependants.len() < 2 {
            return;
        }
        let positions: HashMap<_, _> =
            dependants.iter().enumerate().map(|(position, one)| (one.name, position)).collect();
        let mut visits = vec![Visit::Ahead; dependants.len()];
        // The objects on the way, each with how many of its needs have been followed.
        let mut path = Vec::new();
        for start in 0..dependants.len() {
            if visits[start] == Visit::Ahead {
                visits[start] = Visit::Open(0);
                path.push((start, 0));
            }
            while let Some((position, followed)) = path.pop() {
                let Some(need) = dependants[position].needs.get(followed) else {
                    visits[position] = Visit::Done;
                    continue;
                };
                path.push((position, followed + 1));
                let Some(next) = positions.get(need.name()).copied() else { continue };
                match visits[next] {
                    Visit::Ahead => {
                        visits[next] = Visit::Open(path.len());
                        path.push((next, 0));
                    }
                    Visit::Open(depth) if next != position && self.is_sound(*need) => {
                        let circle =
                            path[depth..].iter().map(|(position, _)| dependants[*position].name);
                        self.judge.findings.push(Finding::worded(
                            claim.rule,
                            *need,
                            &round_trip(circle, NAMED),
                            String::new,
                        ));
                    }
                    _ => {}
                }
            }
        }
    }
}

fn dependants<'d>(owner: Node<'d>, acyclic: &Acyclic) -> Vec<Dependant<'d>> {
    let mut found = Vec::new();
    let mut add = |object: Node<'d>, _| {
        let mut needs = Vec::new();
        for selector in acyclic.needs {
            walk(
                object,
                selector,
                0,
                &mut |need, _| needs.extend(need.is_string().then_some(need)),
                &mut |_| {},
            );
        }
        if !needs.is_empty() {
            found.extend(
                object.get(acyclic.by).and_then(Node::as_str).map(|name| Dependant { name, needs }),
            );
        }
    };
    walk(owner, acyclic.each, 0, &mut add, &mut |_| {});
    found
}
