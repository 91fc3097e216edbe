//! Versions, and ranges of them.

use std::cmp::Ordering;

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
    fn versions_follow_semver_precedence() {
        let rising = ["0.2.9", "0.2.13-alpha.2", "0.2.13-alpha.10", "0.2.13", "0.8", "1"];
        for pair in rising.windows(2) {
            assert_eq!(compare_versions(pair[0], pair[1]), Some(Ordering::Less), "{pair:?}");
        }
        assert_eq!(compare_versions("01.2.3+a", "1.2.3+b"), Some(Ordering::Equal));
        assert_eq!(compare_versions("latest", "1.0.0"), None);
    }
}
