//! What a PostgreSQL URL and the environment set, read as libpq reads them.
//!
//! The driver reads the URL as a web form, and passes over the variables that it does not know.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

pub(super) const MALFORMED: &str = "--database takes a URL like postgres://user@host:5432/name; \
    percent-encode the signs in a password, or give it as PGPASSWORD";

/// The parameters that the driver is given, each with its variable.
const PASSED_ON: [(&str, &str); 8] = [
    ("application_name", "PGAPPNAME"),
    ("dbname", "PGDATABASE"),
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("options", "PGOPTIONS"),
    ("password", "PGPASSWORD"),
    ("port", "PGPORT"),
    ("user", "PGUSER"),
];

/// Those that `tls` acts on.
const OF_TLS: [(&str, &str); 6] = [
    ("sslcert", "PGSSLCERT"),
    ("sslcrl", "PGSSLCRL"),
    ("sslcrldir", "PGSSLCRLDIR"),
    ("sslkey", "PGSSLKEY"),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
];

/// Those that can ask for a safeguard which the driver lacks, with the values that ask for none. A
/// service's file can set any of them.
const DEMANDS: [(&str, &str, &[&str]); 10] = [
    ("channel_binding", "PGCHANNELBINDING", &["disable", "prefer"]),
    ("gssencmode", "PGGSSENCMODE", &["disable", "prefer"]),
    ("require_auth", "PGREQUIREAUTH", &[]),
    ("requirepeer", "PGREQUIREPEER", &[]),
    ("service", "PGSERVICE", &[]),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION", &["TLSv1.3"]),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", &["TLSv1", "TLSv1.1", "TLSv1.2"]),
    ("sslcertmode", "PGSSLCERTMODE", &["allow"]),
    ("sslnegotiation", "PGSSLNEGOTIATION", &["postgres"]),
    ("sslsni", "PGSSLSNI", &["1"]),
];

/// Each parameter, with its variable.
fn known() -> impl Iterator<Item = (&'static str, &'static str)> {
    PASSED_ON.into_iter().chain(OF_TLS).chain(DEMANDS.map(|(name, variable, _)| (name, variable)))
}

/// The values that the URL gives.
pub(super) struct Settings(HashMap<&'static str, String>);

impl Settings {
    pub(super) fn read(url: &str) -> Result<Self> {
        let rest = url.strip_prefix("postgres://").or(url.strip_prefix("postgresql://"));
        let rest = rest.context(MALFORMED)?;
        let (address, parameters) = rest.split_once('?').unwrap_or((rest, ""));
        let (authority, name) = address.split_once('/').unwrap_or((address, ""));
        // A bare `/`, `?` or `#` in a password would make its rest a part of the name that is shown.
        ensure!(!name.contains('@') && !rest.contains('#'), MALFORMED);
        let (login, server) = authority.rsplit_once('@').unwrap_or(("", authority));
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        let (host, port) = match server.rsplit_once(':') {
            Some(parts) if !server.ends_with(']') => parts,
            _ => (server, ""),
        };
        let host = host.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(host);

        let mut values = HashMap::new();
        let parts = [
            ("user", user),
            ("password", password),
            ("host", host),
            ("port", port),
            ("dbname", name),
        ];
        for (key, value) in parts.into_iter().filter(|(_, value)| !value.is_empty()) {
            values.insert(key, decode(value)?);
        }
        for pair in parameters.split('&').filter(|pair| !pair.is_empty()) {
            let found = pair
                .split_once('=')
                .and_then(|(key, value)| Some((known().find(|&(name, _)| name == key)?.0, value)));
            let Some((key, value)) = found else {
                let names = PASSED_ON.into_iter().chain(OF_TLS).map(|(name, _)| name);
                bail!(
                    "--database has a parameter that is not one of {}",
                    Vec::from_iter(names).join(", ")
                );
            };
            // Earlier releases took `-c+name=value`, which libpq would refuse.
            let value = if key == "options" { value.replace('+', " ") } else { value.into() };
            values.insert(key, decode(&value)?);
        }
        Ok(Self(values))
    }

    /// From the URL, or else from the variable. An empty one is none.
    pub(super) fn get(&self, name: &str) -> Option<String> {
        let of_variable = || std::env::var(known().find(|it| it.0 == name)?.1).ok();
        self.0.get(name).cloned().or_else(of_variable).filter(|value| !value.is_empty())
    }

    /// To connect without a safeguard that was asked for would be worse than not to start.
    pub(super) fn check_demands(&self) -> Result<()> {
        for (name, variable, harmless) in DEMANDS {
            ensure!(
                self.get(name).is_none_or(|value| harmless.contains(&value.as_str())),
                "chiasma cannot honour {name}, or {variable}, and so does not connect; drop it, and \
                 to be sure of the server give sslmode=verify-full"
            );
        }
        ensure!(self.get("host").is_none_or(|it| !it.contains(',')), "--database takes one host");
        Ok(())
    }

    /// A URL that the driver reads as this one is meant. `name` serves if none is set for the database.
    pub(super) fn for_the_driver(&self, name: Option<&str>) -> String {
        let value = |key| match key {
            // The driver adds the variable's by itself.
            "options" => self.0.get(key).cloned(),
            "dbname" => self.get(key).or(name.map(String::from)),
            _ => self.get(key),
        };
        let pairs = PASSED_ON.into_iter().filter_map(|(key, _)| {
            Some(format!("{key}={}", utf8_percent_encode(&value(key)?, NON_ALPHANUMERIC)))
        });
        // For a socket, the password file is searched for the host that came before it.
        let is_socket = self.get("host").is_some_and(|host| host.starts_with('/'));
        let first = (is_socket && self.0.contains_key("host")).then(|| "host=localhost".into());
        format!("postgres://?{}", Vec::from_iter(first.into_iter().chain(pairs)).join("&"))
    }
}

fn decode(text: &str) -> Result<String> {
    let text = percent_decode_str(text).decode_utf8().ok().filter(|text| !text.contains('\0'));
    Ok(text.context(MALFORMED)?.into_owned())
}
