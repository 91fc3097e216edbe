//! Where a type needs a `Box`, and which types can be `Eq` and `Hash`.

use foldhash::HashSet;

use crate::shape::{Shape, Shapes};

/// The pairs of an owner and a type that it holds in a box.
///
/// typify would choose by the alphabetical order of names, so that renaming one type could box
/// another. This order is released, and never changes.
pub(super) fn boxes(shapes: &Shapes) -> HashSet<(usize, usize)> {
    fn visit(
        shapes: &Shapes,
        owner: usize,
        active: &mut Vec<usize>,
        visited: &mut [bool],
        boxes: &mut HashSet<(usize, usize)>,
    ) {
        if std::mem::replace(&mut visited[owner], true) {
            return;
        }
        active.push(owner);
        for shape in shapes.named[owner].body.shapes().into_iter().rev() {
            match *shape.without_null() {
                Shape::Named(held) if active.contains(&held) => _ = boxes.insert((owner, held)),
                Shape::Named(held) => {
                    crate::stack::grown(|| visit(shapes, held, active, visited, boxes))
                }
                _ => {}
            }
        }
        active.pop();
    }
    let (mut roots, mut visited, mut boxes) = (
        Vec::from_iter(0..shapes.named.len()),
        vec![false; shapes.named.len()],
        HashSet::default(),
    );
    roots.sort_by_cached_key(usize::to_string);
    roots
        .into_iter()
        .for_each(|root| visit(shapes, root, &mut Vec::new(), &mut visited, &mut boxes));
    boxes
}

/// For each type, whether it holds a float anywhere.
pub(super) fn floats(shapes: &Shapes) -> Vec<bool> {
    let mut holds = vec![false; shapes.named.len()];
    loop {
        let before = holds.clone();
        for (index, definition) in shapes.named.iter().enumerate().rev() {
            holds[index] = definition.body.shapes().iter().any(|shape| match shape.core() {
                Shape::Named(held) => holds[*held],
                core => *core == Shape::Number,
            });
        }
        if holds == before {
            return holds;
        }
    }
}
