//! An owned list of strings that can be lent as the `&[&str]` that generated code has.

use std::fmt;

type Borrowed<'t> = Vec<&'t str>;

self_cell::self_cell!(
    pub(crate) struct Texts {
        owner: String,
        #[covariant]
        dependent: Borrowed,
    }
);

impl Texts {
    pub fn of(texts: &[&str]) -> Self {
        Self::new(texts.concat(), |joined| {
            let mut rest = joined.as_str();
            let take = |text: &&str| {
                let (own, later) = rest.split_at(text.len());
                rest = later;
                own
            };
            texts.iter().map(take).collect()
        })
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[&str] {
        self.borrow_dependent()
    }
}

impl fmt::Debug for Texts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.as_slice())
    }
}
