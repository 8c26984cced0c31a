//! Distinct names in generated code.

use rustc_hash::FxHashSet;

/// A name that is reserved or taken gets trailing underscores.
pub struct Scope<'a> {
    is_reserved: Box<dyn Fn(&str) -> bool + 'a>,
    taken: FxHashSet<String>,
}

impl<'a> Scope<'a> {
    pub fn new(is_reserved: impl Fn(&str) -> bool + 'a) -> Scope<'a> {
        Scope { is_reserved: Box::new(is_reserved), taken: FxHashSet::default() }
    }

    pub fn take(&mut self, wanted: impl Into<String>) -> String {
        let mut name = wanted.into();
        while !self.take_as_it_is(&name) {
            name.push('_');
        }
        name
    }

    /// The names that can stay as they are come first, so `class` does not displace `class_`.
    pub fn take_all(&mut self, wanted: impl IntoIterator<Item = String>) -> Vec<String> {
        let tried = Vec::from_iter(wanted.into_iter().map(|it| (self.take_as_it_is(&it), it)));
        tried.into_iter().map(|(stays, name)| if stays { name } else { self.take(name) }).collect()
    }

    /// Like [`Scope::take_all`], for a language that has `_` in the place of TLSF's `'` and `@`.
    pub fn take_plain(&mut self, wanted: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
        const SIGNS: [char; 2] = ['\'', '@'];
        let mut tried = Vec::new();
        for name in wanted {
            let name = name.as_ref();
            tried.push((
                !name.contains(SIGNS) && self.take_as_it_is(name),
                name.replace(SIGNS, "_"),
            ));
        }
        tried.into_iter().map(|(stays, name)| if stays { name } else { self.take(name) }).collect()
    }

    fn take_as_it_is(&mut self, name: &str) -> bool {
        !(self.is_reserved)(name) && self.taken.insert(name.to_owned())
    }
}

/// Accepts what C, Python and Verilog all take as a name, or as the start of one.
pub fn module_name(text: &str) -> Result<String, String> {
    let is_name = text.starts_with(|it: char| it.is_ascii_alphabetic())
        && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    if !is_name {
        return Err("a module's name is a letter, and then letters, digits or `_`".to_owned());
    }
    Ok(text.to_owned())
}
