//! What a misspelt name was meant to be.

/// A name without case, separators, spaces or full-width letters.
pub(crate) fn skeleton(name: &str) -> String {
    letters(name).collect()
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    let narrow =
        |c| if matches!(c, '！'..='～') { char::from((c as u32 - 0xFEE0) as u8) } else { c };
    name.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// How often a name has each letter. Some letters share a place.
struct Census([i16; 64]);

impl Census {
    fn of(name: &str) -> Self {
        let mut counts = [0; 64];
        let mut count = |letter: usize| counts[letter % 64] += 1;
        match name.is_ascii() {
            true => name
                .bytes()
                .filter(u8::is_ascii_alphanumeric)
                .for_each(|byte| count(byte.to_ascii_lowercase().into())),
            false => letters(name).for_each(|letter| count(letter as usize)),
        }
        Self(counts)
    }

    /// At least so many edits turn the one name into the other. It costs far less than their number.
    fn fewest_edits(&self, other: &Self) -> usize {
        let surplus = |own: &Self, other: &Self| -> i16 {
            own.0.iter().zip(other.0).map(|(own, other)| (own - other).max(0)).sum()
        };
        surplus(self, other).max(surplus(other, self)) as usize
    }
}

/// The candidate that `written` is most likely a slip for.
pub fn nearest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 128;
    if written.len() > LONGEST {
        return None;
    }
    let (bare, census) = (skeleton(written), Census::of(written));
    let mut tolerance = (bare.chars().count() / 3).min(3);
    let mut near = Vec::new();
    for (position, candidate) in candidates.into_iter().enumerate() {
        if candidate != written && candidate.len() <= LONGEST {
            let fewest_edits = census.fewest_edits(&Census::of(candidate));
            near.extend((fewest_edits <= tolerance).then_some((fewest_edits, position, candidate)));
        }
    }
    near.sort_unstable();
    let mut found = Vec::new();
    for (fewest_edits, position, candidate) in near {
        if fewest_edits > tolerance {
            break;
        }
        let edits = strsim::osa_distance(&bare, &skeleton(candidate));
        if edits <= tolerance {
            tolerance = edits;
            let differs_beyond_case = candidate.to_lowercase() != written.to_lowercase();
            found.push((differs_beyond_case, edits, position, candidate));
        }
    }
    found.into_iter().min().map(|(.., candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggestions_forgive_case_separators_and_slips_but_not_other_words() {
        let keys = ["id", "versionCode", "name"];
        assert_eq!(nearest("version_code", keys), Some("versionCode"));
        assert_eq!(nearest("nmae", keys), Some("name"));
        assert_eq!(nearest("ID", keys), Some("id"));
        assert_eq!(nearest("ｎａｍｅ", keys), Some("name"));
        assert_eq!(nearest("ui", keys), None);
    }
}
