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
    found: String,
    expected: &'static [&'static str],
}

impl UnknownName {
    #[doc(hidden)]
    pub fn new(found: &str, expected: &'static [&'static str]) -> Self {
        Self { found: found.into(), expected }
    }
}

/// Declares an enum with `name`, `Display`, `FromStr` and serde, all from one list of names.
#[doc(hidden)]
#[macro_export]
macro_rules! named_enum {
    ($(#[$meta:meta])* $vis:vis enum $type:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+
    }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        $(#[$meta])*
        $vis enum $type {
            $(
                $(#[$variant_meta])*
                #[serde(rename = $name)]
                $variant,
            )+
        }

        impl $type {
            #[doc(hidden)]
            $vis const NAMES: &[&str] = &[$($name),+];

            /// The name in flags, JSON and files.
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
            type Err = $crate::UnknownName;

            fn from_str(word: &str) -> std::result::Result<Self, Self::Err> {
                match word {
                    $($name => Ok(Self::$variant),)+
                    _ => Err($crate::UnknownName::new(word, Self::NAMES)),
                }
            }
        }
    };
}
