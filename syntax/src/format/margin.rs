//! Aligns the comments that stand beside neighbouring lines.

/// A comment is not moved further than this from its code.
const WIDEST_GAP: usize = 24;

/// A comment that ends a line of the output.
pub(super) struct Remark {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    /// It has no code before it, and belongs below the remark on the line above.
    pub continues: bool,
}

pub(super) fn align(output: String, mut remarks: &[Remark]) -> String {
    if remarks.len() < 2 {
        return output;
    }
    let (mut aligned, mut copied) = (String::with_capacity(output.len()), 0);
    while !remarks.is_empty() {
        let (length, column) = first_run(remarks);
        for remark in &remarks[..length] {
            aligned.push_str(&output[copied..remark.offset]);
            aligned.extend(std::iter::repeat_n(' ', column.saturating_sub(remark.column)));
            copied = remark.offset;
        }
        remarks = &remarks[length..];
    }
    aligned + &output[copied..]
}

/// How many of the remarks share a column with the first, and that column.
fn first_run(remarks: &[Remark]) -> (usize, usize) {
    let (mut least, mut most) = (remarks[0].column, remarks[0].column);
    for (index, pair) in remarks.windows(2).enumerate() {
        let column = if pair[1].continues { most } else { pair[1].column };
        if pair[1].line != pair[0].line + 1 || most.max(column) - least.min(column) > WIDEST_GAP {
            return (index + 1, most);
        }
        (least, most) = (least.min(column), most.max(column));
    }
    (remarks.len(), most)
}
