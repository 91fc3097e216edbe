//! A schema's prose in each output. Paragraphs, lists and code stay; nothing else becomes markup.

use plugspec_runtime::internal::printable;

pub(super) const WIDTH: usize = 84;

enum Block {
    /// A paragraph, or with a marker such as `-` or `2.` an item of a list.
    Text {
        marker: String,
        words: String,
        follows_gap: bool,
    },
    Code(Vec<String>),
}

/// Prose on one line, without the characters that reorder or hide source text.
pub(crate) fn one_line(text: &str) -> String {
    printable(&text.split_whitespace().collect::<Vec<_>>().join(" ")).into_owned()
}

/// The marker of a list item, and its text.
fn list_item(line: &str) -> Option<(String, &str)> {
    let (marker, rest) = line.trim_start().split_once(' ')?;
    let is_number = |digits: &str| digits.len() < 4 && digits.parse::<u16>().is_ok();
    match marker {
        "-" | "*" | "+" | "•" => Some(("-".to_owned(), rest)),
        _ => marker
            .strip_suffix(['.', ')'])
            .filter(|digits| is_number(digits))
            .map(|digits| (format!("{digits}."), rest)),
    }
}

fn blocks(text: &str) -> Vec<Block> {
    let (mut blocks, mut lines, mut follows_gap) = (Vec::new(), text.lines(), true);
    let is_fence = |line: &str| {
        let line = line.trim();
        line.starts_with("~~~")
            || (line.starts_with("```") && !line.trim_start_matches('`').contains('`'))
    };
    while let Some(line) = lines.next() {
        match (list_item(line), blocks.last_mut()) {
            _ if line.trim().is_empty() => {}
            _ if is_fence(line) => {
                let code = lines.by_ref().take_while(|line| !is_fence(line));
                blocks.push(Block::Code(
                    code.map(|line| printable(&line.replace('\t', "    ")).trim_end().to_owned())
                        .collect(),
                ));
            }
            (None, Some(Block::Text { words, .. })) if !follows_gap => words.extend([" ", line]),
            (item, _) => {
                let (marker, words) = item.unwrap_or((String::new(), line));
                blocks.push(Block::Text { marker, words: words.to_owned(), follows_gap });
            }
        }
        follows_gap = line.trim().is_empty();
    }
    blocks
}

/// Prose as one line of Markdown in which only code spans keep a meaning.
pub(crate) fn inline(text: &str) -> String {
    let text = one_line(text);
    let has_spans = text.matches('`').count().is_multiple_of(2) && !text.contains("``");
    let (mut out, mut in_code) = (String::new(), false);
    for (index, c) in text.char_indices() {
        let starts_block = index == 0 && "#-+~=".contains(c);
        let ends_number = ".)".contains(c)
            && index > 0
            && text[..index].bytes().all(|byte| byte.is_ascii_digit());
        let starts_url = c == ':' && text[index..].starts_with("://");
        if c == '`' && has_spans {
            in_code = !in_code;
        } else if !in_code && (starts_block || ends_number || starts_url || "\\`*[]<>".contains(c))
        {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// Breaks a line at spaces outside code spans, before a plain word.
fn wrap(line: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in line.split(' ') {
        let can_break = |last: &String| {
            last.matches('`').count().is_multiple_of(2) && word.starts_with(char::is_alphabetic)
        };
        match lines.last_mut() {
            Some(last) if last.len() + word.len() < width || !can_break(last) => {
                last.extend([" ", word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Lines of Markdown. Code is marked as text, so that rustdoc never runs it.
pub(super) fn lines(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut is_in_list) = (Vec::new(), false);
    for block in blocks(text) {
        let is_item = matches!(&block, Block::Text { marker, .. } if !marker.is_empty());
        let is_tight =
            is_in_list && is_item && matches!(block, Block::Text { follows_gap: false, .. });
        lines.extend((!lines.is_empty() && !is_tight).then(String::new));
        is_in_list = is_item;
        match block {
            Block::Code(code) => {
                let longest =
                    code.iter().flat_map(|line| line.split(|c| c != '`')).map(str::len).max();
                let fence = "`".repeat(longest.unwrap_or(0).max(2) + 1);
                lines.extend([format!("{fence}text")].into_iter().chain(code).chain([fence]));
            }
            Block::Text { marker, words, .. } => {
                let mut lead = if is_item { marker + " " } else { marker };
                for line in wrap(&inline(&words), width) {
                    lines.push(format!("{lead}{line}"));
                    lead = " ".repeat(lead.len());
                }
            }
        }
    }
    lines
}

pub(crate) fn markdown(text: &str) -> String {
    lines(text, usize::MAX).join("\n")
}

/// For a cell of a table, which cannot hold a line break.
pub(crate) fn cell(text: &str) -> String {
    let parts = blocks(text).into_iter().map(|block| match block {
        Block::Text { marker, words, .. } if marker.is_empty() => inline(&words),
        Block::Text { marker, words, .. } => {
            format!("{} {}", marker.replace('-', "•"), inline(&words))
        }
        Block::Code(code) => {
            let escaped = |line: &String| {
                line.chars()
                    .map(
                        |c| if c.is_ascii_punctuation() { format!("\\{c}") } else { c.to_string() },
                    )
                    .collect::<String>()
            };
            format!("<pre>{}</pre>", code.iter().map(escaped).collect::<Vec<_>>().join("<br>"))
                .replace("\\|", "|")
        }
    });
    parts.collect::<Vec<_>>().join("<br>").replace('|', "\\|")
}

/// A JSDoc comment, with a tag at its end if there is one.
pub(crate) fn js_doc(text: &str, tag: Option<String>, indent: &str) -> String {
    // A backslash keeps a glob such as `**/*.js` from ending the comment, and Markdown hides it.
    let own = lines(text, usize::MAX).into_iter().map(|line| line.replace("*/", "*\\/"));
    let own = own.map(|line| if line.starts_with('@') { format!("\\{line}") } else { line });
    let all: Vec<_> = own.chain(tag.map(|tag| tag.replace("*/", "*\\/"))).collect();
    match &all[..] {
        [] => String::new(),
        [only] => format!("{indent}/** {only} */\n"),
        _ => {
            let body: String = all
                .iter()
                .map(|line| format!("{indent} * {line}").trim_end().to_owned() + "\n")
                .collect();
            format!("{indent}/**\n{body}{indent} */\n")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_cannot_become_markup() {
        assert_eq!(markdown("Use `a[0]`,\n    not <b>[x](y)"), r"Use `a[0]`, not \<b\>\[x\](y)");
    }

    #[test]
    fn paragraphs_lists_and_code_stay_and_no_doctest_arises() {
        let text = "One.\n\n    Two:\n* a\n  b\n2) c\n```rust\npanic!()\n```\nEnd.";
        assert_eq!(markdown(text), "One.\n\nTwo:\n\n- a b\n2. c\n\n```text\npanic!()\n```\n\nEnd.");
        assert_eq!(cell("A | B\n- c"), r"A \| B<br>• c");
        assert_eq!(js_doc("`**/*.js`", None, ""), "/** `**\\/*.js` */\n");
    }
}
