//! Conditions that take one comparison of bits: what kind a value is, and which keys it has.

use plugspec_runtime::support::{Kind, Node, Types};

use crate::plan::{Index, SchemaKey};

const KINDS: [Kind; 10] = [
    Kind::Null,
    Kind::True,
    Kind::False,
    Kind::Number,
    Kind::String,
    Kind::Key,
    Kind::Array,
    Kind::Object,
    Kind::EmptyTable,
    Kind::Missing,
];
const KIND_BITS: u64 = (1 << KINDS.len()) - 1;

/// A bit for a value's kind and, after a pass over it, one for each listed key that it has.
#[derive(Clone, Copy)]
pub(super) struct Signs(u64);

impl Signs {
    #[inline(always)]
    pub fn of(node: Node) -> Self {
        Self(1 << node.kind() as u8)
    }

    #[inline(always)]
    pub fn add_key(&mut self, position: usize) {
        self.0 |= key_bit(position);
    }
}

/// None is left for a key far down a long list.
#[inline(always)]
fn key_bit(position: usize) -> u64 {
    1_u64.unbounded_shl((position + KINDS.len()) as u32)
}

/// The keys of the pass that has left its [`Signs`], if one has.
pub(super) type Passed<'p> = Option<&'p Index>;

/// Holds if the signs under `mask` are just those in `wanted`.
#[derive(Clone, Copy)]
pub(super) struct Guard {
    mask: u64,
    wanted: u64,
}

impl Guard {
    pub const OPEN: Self = Self { mask: 0, wanted: 0 };
    pub const SHUT: Self = Self { mask: KIND_BITS, wanted: 0 };

    /// For the kinds that may be of `types`. Any number may be an integer.
    pub fn of_types(types: Types) -> Self {
        let others = KINDS.into_iter().filter(|kind| !Types::of_kind(*kind).overlaps(types));
        Self { mask: others.map(|kind| 1 << kind as u8).sum(), wanted: 0 }
    }

    /// For the objects that have `key`, if the signs tell.
    pub fn of_key(key: &str, passed: Passed) -> Option<Self> {
        let bit = key_bit(passed?.position(key.as_bytes())?);
        (bit != 0 && !SchemaKey::Spared.hides(key)).then_some(Self { mask: bit, wanted: bit })
    }

    pub fn and(self, other: Self) -> Self {
        let contradict = (self.wanted ^ other.wanted) & self.mask & other.mask != 0;
        let both = Self { mask: self.mask | other.mask, wanted: self.wanted | other.wanted };
        if contradict { Self::SHUT } else { both }
    }

    /// The guard that holds where this one does not, if there is one.
    pub fn opposite(self) -> Option<Self> {
        match self.mask & !KIND_BITS {
            0 => Some(Self { mask: self.mask ^ KIND_BITS, wanted: 0 }),
            _ => self
                .mask
                .is_power_of_two()
                .then_some(Self { wanted: self.wanted ^ self.mask, ..self }),
        }
    }

    #[inline(always)]
    pub fn admits(self, signs: Signs) -> bool {
        signs.0 & self.mask == self.wanted
    }
}
