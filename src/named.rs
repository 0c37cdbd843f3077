//! Enums whose variants have one name in flags, JSON, script files and the database.

/// A word that names no variant of an enum.
///
/// ```
/// let error: chiasma::UnknownName = "both".parse::<chiasma::Model>().unwrap_err();
/// assert_eq!(error.to_string(), r#""both" is not one of two-output, one-output"#);
/// ```
#[derive(Debug, thiserror::Error)]
#[error("{found:?} is not one of {}", expected.join(", "))]
pub struct UnknownName {
    pub(crate) found: String,
    pub(crate) expected: &'static [&'static str],
}

/// Declares an enum with `name`, `Display`, `FromStr` and serde, all from one list of names.
macro_rules! named_enum {
    ($(#[$meta:meta])* $vis:vis enum $type:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+
    }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        $(#[$meta])*
        $vis enum $type {
            $(
                $(#[$variant_meta])*
                #[serde(rename = $name)]
                $variant,
            )+
        }

        impl $type {
            pub(crate) const NAMES: &[&str] = &[$($name),+];

            /// The name in flags, JSON and files.
            ///
            /// ```
            /// assert_eq!(chiasma::Model::OneOutput.name(), "one-output");
            /// assert_eq!(chiasma::Strategy::Paper.name(), "paper");
            /// ```
            $vis fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::named::UnknownName;

            fn from_str(word: &str) -> std::result::Result<Self, Self::Err> {
                match word {
                    $($name => Ok(Self::$variant),)+
                    _ => Err($crate::named::UnknownName {
                        found: word.to_owned(),
                        expected: Self::NAMES,
                    }),
                }
            }
        }
    };
}

pub(crate) use named_enum;

/// Parses a flag's value as such an enum, and lists its `names` in the help.
#[cfg(feature = "service")]
pub(crate) fn one_of<T>(names: &'static [&str]) -> impl clap::builder::TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = UnknownName> + Clone + Send + Sync + 'static,
{
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}
