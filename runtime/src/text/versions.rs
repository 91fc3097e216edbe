//! Versions, and ranges of them.

use std::cmp::Ordering;

use super::npm_range;

/// No real range is longer, and matching one costs its length for each version.
const MAX_RANGE_BYTES: usize = 1024;

/// Whose rules a range of versions follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ranges {
    /// npm's, where a bare version means only itself.
    Npm,
    /// Cargo's, where a bare version allows compatible ones. Spaces for commas and `||` are taken too.
    Cargo,
    /// Python's.
    Pep440,
}

/// A set of versions.
#[derive(Clone, Debug)]
pub struct VersionRange(Parsed);

#[derive(Clone, Debug)]
enum Parsed {
    /// The alternatives.
    Semver(Vec<semver::VersionReq>),
    #[cfg(feature = "string-kinds")]
    Pep440(Vec<pep440_rs::VersionSpecifier>),
}

impl VersionRange {
    /// `None` if `text` is no such range.
    pub fn parse(ranges: Ranges, text: &str) -> Option<Self> {
        if text.len() > MAX_RANGE_BYTES {
            return None;
        }
        Some(Self(match ranges {
            Ranges::Cargo => {
                Parsed::Semver(text.split("||").map(cargo_requirement).collect::<Option<_>>()?)
            }
            Ranges::Npm => Parsed::Semver(npm_range::parse(text)?),
            #[cfg(feature = "string-kinds")]
            Ranges::Pep440 => {
                let clauses = text.split(',').filter(|clause| !clause.trim().is_empty());
                Parsed::Pep440(clauses.map(|clause| clause.parse().ok()).collect::<Option<_>>()?)
            }
            // Generated code that needs the feature does not compile without it.
            #[cfg(not(feature = "string-kinds"))]
            Ranges::Pep440 => return None,
        }))
    }

    /// `Greater` if neither `version` nor any later one is in the range, and `Less` if neither it nor
    /// any earlier one is. `Equal` tells nothing.
    pub fn locate(&self, version: &str) -> Ordering {
        let (Parsed::Semver(alternatives), Ok(version)) =
            (&self.0, semver::Version::parse(version))
        else {
            return Ordering::Equal;
        };
        let release = semver::Version::new(version.major, version.minor, version.patch);
        let is_on = |side| {
            let is_past = |bound: &semver::Comparator| side_of(&release, bound) == side;
            alternatives.iter().all(|one| one.comparators.iter().any(is_past))
        };
        [Ordering::Greater, Ordering::Less]
            .into_iter()
            .find(|side| is_on(*side))
            .unwrap_or(Ordering::Equal)
    }

    /// `None` if `version` is none of the kind that the range is about.
    pub fn admits(&self, version: &str) -> Option<bool> {
        Some(match &self.0 {
            Parsed::Semver(alternatives) => {
                let version = semver::Version::parse(version).ok()?;
                alternatives.iter().any(|requirement| requirement.matches(&version))
            }
            #[cfg(feature = "string-kinds")]
            Parsed::Pep440(clauses) => {
                let version = version.parse().ok()?;
                clauses.iter().all(|clause| satisfies_pep440(&version, clause))
            }
        })
    }
}

/// Where a release lies that misses a comparison, unless its numbers are the comparison's own.
fn side_of(release: &semver::Version, bound: &semver::Comparator) -> Ordering {
    let own = (bound.major, bound.minor.unwrap_or(0), bound.patch.unwrap_or(0));
    match bound.op {
        _ if bound.matches(release) => Ordering::Equal,
        // `1.5.0` is past the numbers of `>1`, and still too low.
        semver::Op::Greater if (release.major, release.minor, release.patch) != own => {
            Ordering::Less
        }
        _ => (release.major, release.minor, release.patch).cmp(&own),
    }
}

/// pep440_rs finds `1` in `==1.2.*`, and no `1.0rc1` in `<1.0rc2`.
#[cfg(feature = "string-kinds")]
fn satisfies_pep440(version: &pep440_rs::Version, clause: &pep440_rs::VersionSpecifier) -> bool {
    let bound = clause.version();
    let is_of_other_epoch = version.epoch() != bound.epoch();
    match clause.operator() {
        pep440_rs::Operator::LessThan if bound.any_prerelease() || is_of_other_epoch => {
            version < bound
        }
        pep440_rs::Operator::ExactEqual => clause.contains(version),
        _ => {
            let mut release = version.release().to_vec();
            release.resize(release.len().max(bound.release().len()), 0);
            clause.contains(&version.clone().with_release(release))
        }
    }
}

fn cargo_requirement(text: &str) -> Option<semver::VersionReq> {
    let mut with_commas = String::new();
    for word in text.split([' ', ',']).filter(|word| !word.is_empty()) {
        let is_operator = word.ends_with(['<', '>', '=', '^', '~']);
        with_commas.extend([word, if is_operator { "" } else { "," }]);
    }
    semver::VersionReq::parse(with_commas.trim_end_matches(',')).ok()
}

/// Orders two versions as Python does.
#[cfg(feature = "string-kinds")]
pub fn compare_pep440(left: &str, right: &str) -> Option<Ordering> {
    Some(left.parse::<pep440_rs::Version>().ok()?.cmp(&right.parse().ok()?))
}

/// Generated code that needs the feature does not compile without it.
#[cfg(not(feature = "string-kinds"))]
pub fn compare_pep440(_: &str, _: &str) -> Option<Ordering> {
    None
}

/// Orders two versions by SemVer precedence, forgiving missing parts and leading zeros.
pub fn compare_versions(left: &str, right: &str) -> Option<Ordering> {
    fn parts(version: &str) -> Option<([u64; 3], &str)> {
        let (mut numbers, mut part, mut digits) = ([0_u64; 3], 0, 0);
        let version = version.trim_ascii();
        let core =
            version.bytes().position(|byte| matches!(byte, b'-' | b'+')).unwrap_or(version.len());
        for byte in version[..core].bytes() {
            match byte {
                b'0'..=b'9' => {
                    (numbers[part], digits) =
                        (numbers[part].saturating_mul(10).saturating_add((byte - b'0').into()), 1)
                }
                b'.' if digits > 0 && part < 2 => (part, digits) = (part + 1, 0),
                _ => return None,
            }
        }
        let pre = version[core..].strip_prefix('-').and_then(|rest| rest.split('+').next());
        (digits > 0).then_some((numbers, pre.unwrap_or_default()))
    }
    let ((left, left_pre), (right, right_pre)) = (parts(left)?, parts(right)?);
    if left != right || left_pre.is_empty() || right_pre.is_empty() {
        return Some((left, left_pre.is_empty()).cmp(&(right, right_pre.is_empty())));
    }
    Some(semver::Prerelease::new(left_pre).ok()?.cmp(&semver::Prerelease::new(right_pre).ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_mean_what_their_own_tools_take_them_for() {
        let admits = |ranges, range, version| VersionRange::parse(ranges, range)?.admits(version);
        assert_eq!(admits(Ranges::Npm, "1.2.0", "1.3.0"), Some(false));
        assert_eq!(admits(Ranges::Cargo, "1.2.0", "1.3.0"), Some(true));
        assert_eq!(admits(Ranges::Npm, "<=* || 2 - 1", "1.3.0"), Some(true));
        assert_eq!(admits(Ranges::Npm, "^1 newest", "1.3.0"), None);
        if cfg!(feature = "string-kinds") {
            assert_eq!(admits(Ranges::Pep440, "==1.2.*", "1"), Some(false));
            assert_eq!(admits(Ranges::Pep440, "<1.0rc2,", "1.0rc1"), Some(true));
        }
    }

    #[test]
    fn nothing_past_a_located_version_is_in_the_range() {
        let numbers = (0..27).map(|n| format!("{}.{}.{}", n / 9, n / 3 % 3, n % 3));
        let rising = Vec::from_iter(numbers.flat_map(|one| [format!("{one}-rc"), one]));
        let mut located = 0;
        for operator in ["", "=", "^", "~", ">", ">=", "<", "<="] {
            for bound in rising.iter().map(String::as_str).chain(["0", "1", "1.1", "0.1", "1.*"]) {
                for ranges in [Ranges::Npm, Ranges::Cargo] {
                    let range = VersionRange::parse(ranges, &format!("{operator}{bound}")).unwrap();
                    for (position, version) in rising.iter().enumerate() {
                        let past = match range.locate(version) {
                            Ordering::Greater => &rising[position..],
                            Ordering::Less => &rising[..=position],
                            Ordering::Equal => continue,
                        };
                        let is_outside = |one: &String| range.admits(one) == Some(false);
                        assert!(past.iter().all(is_outside), "{version}, {operator}{bound}");
                        located += 1;
                    }
                }
            }
        }
        assert!(located > 20_000, "{located}");
    }

    #[test]
    fn versions_follow_semver_precedence() {
        let rising = ["0.2.9", "0.2.13-alpha.2", "0.2.13-alpha.10", "0.2.13", "0.8", "1"];
        for pair in rising.windows(2) {
            assert_eq!(compare_versions(pair[0], pair[1]), Some(Ordering::Less), "{pair:?}");
        }
        assert_eq!(compare_versions("01.2.3+a", "1.2.3+b"), Some(Ordering::Equal));
        assert_eq!(compare_versions("latest", "1.0.0"), None);
    }
}
