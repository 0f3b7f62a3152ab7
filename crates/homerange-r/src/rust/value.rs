//! The few kinds of R object that cross, as data that any thread may hold.

use savvy::{
    NotAvailableValue, NullSexp, OwnedListSexp, OwnedRawSexp, OwnedRealSexp, OwnedStringSexp,
    Result, Sexp, TypedSexp,
};

#[derive(Debug)]
pub(crate) enum Value {
    Null,
    Numbers(Vec<f64>),
    Texts(Vec<String>),
    Bytes(Vec<u8>),
    /// With their names, which may be empty.
    List(Vec<(String, Value)>),
}

/// R's strings cannot hold one.
pub(crate) fn without_nul(text: &str) -> String {
    text.replace('\0', " ")
}

impl Value {
    /// The package's R code has made all text UTF-8.
    pub(crate) fn of(object: Sexp) -> Self {
        match object.into_typed() {
            TypedSexp::Real(numbers) => Self::Numbers(numbers.to_vec()),
            TypedSexp::String(texts) => Self::Texts(
                texts
                    .iter()
                    .map(|text| if text.is_na() { "" } else { text }.to_owned())
                    .collect(),
            ),
            TypedSexp::Raw(bytes) => Self::Bytes(bytes.to_vec()),
            TypedSexp::List(items) => Self::List(
                items
                    .iter()
                    .map(|(name, item)| (name.to_owned(), Self::of(item)))
                    .collect(),
            ),
            _ => Self::Null,
        }
    }

    pub(crate) fn into_sexp(self) -> Result<Sexp> {
        match self {
            Self::Null => NullSexp.into(),
            Self::Numbers(numbers) => OwnedRealSexp::try_from_slice(numbers)?.into(),
            Self::Texts(texts) => {
                let texts: Vec<String> = texts.iter().map(|text| without_nul(text)).collect();
                OwnedStringSexp::try_from_slice(texts)?.into()
            }
            Self::Bytes(bytes) => OwnedRawSexp::try_from_slice(bytes)?.into(),
            Self::List(items) => {
                let mut list = OwnedListSexp::new(items.len(), true)?;
                for (place, (name, item)) in items.into_iter().enumerate() {
                    // The item is unprotected until it is in the list, so nothing may come between.
                    list.set_name(place, &without_nul(&name))?;
                    list.set_value(place, item.into_sexp()?)?;
                }
                list.into()
            }
        }
    }

    pub(crate) fn named<const N: usize>(items: [(&str, Self); N]) -> Self {
        Self::List(
            items
                .into_iter()
                .map(|(name, item)| (name.to_owned(), item))
                .collect(),
        )
    }

    pub(crate) fn unnamed(items: impl IntoIterator<Item = Self>) -> Self {
        Self::List(
            items
                .into_iter()
                .map(|item| (String::new(), item))
                .collect(),
        )
    }

    pub(crate) fn of_text(text: impl Into<Option<String>>) -> Self {
        text.into()
            .map_or(Self::Null, |text| Self::Texts(vec![text]))
    }

    pub(crate) fn get(&self, name: &str) -> &Self {
        match self {
            Self::List(items) => items
                .iter()
                .find(|item| item.0 == name)
                .map_or(&Self::Null, |item| &item.1),
            _ => &Self::Null,
        }
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = &Self> {
        let items = if let Self::List(items) = self {
            &items[..]
        } else {
            &[]
        };
        items.iter().map(|item| &item.1)
    }

    pub(crate) fn numbers(&self) -> &[f64] {
        if let Self::Numbers(numbers) = self {
            numbers
        } else {
            &[]
        }
    }

    pub(crate) fn number(&self) -> f64 {
        self.numbers().first().copied().unwrap_or_default()
    }

    pub(crate) fn texts(&self) -> &[String] {
        if let Self::Texts(texts) = self {
            texts
        } else {
            &[]
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        self.texts().first().map(String::as_str)
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        if let Self::Bytes(bytes) = self {
            bytes
        } else {
            &[]
        }
    }

    /// Of a list of `names` and `values`.
    pub(crate) fn pairs(&self) -> Vec<(String, String)> {
        let [names, values] =
            ["names", "values"].map(|name| self.get(name).texts().iter().cloned());
        names.zip(values).collect()
    }
}
