//! What a URL and the environment ask of TLS, read as libpq reads them. The driver alone is laxer.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use super::settings::Settings;

const MODES: &str = "disable, allow, prefer, require, verify-ca or verify-full";
/// As `sslrootcert`, this names the system's authorities.
const SYSTEM: &str = "system";

/// The file that a parameter names, or else libpq's `default` in the user's home, if that is there.
fn file(settings: &Settings, name: &str, default: &str) -> Option<PathBuf> {
    let default = || Some(std::env::home_dir()?.join(".postgresql").join(default));
    settings.get(name).map(PathBuf::from).or_else(|| default().filter(|path| path.exists()))
}

/// The file of the only authorities to trust, if there is one.
pub(super) fn private_roots(settings: &Settings) -> Option<PathBuf> {
    file(settings, "sslrootcert", "root.crt").filter(|path| path != Path::new(SYSTEM))
}

pub(super) fn strict(options: PgConnectOptions, settings: &Settings) -> Result<PgConnectOptions> {
    let is_required = || std::env::var("PGREQUIRESSL").is_ok_and(|value| value.starts_with('1'));
    let mode = settings.get("sslmode").or_else(|| is_required().then(|| "require".into()));
    let mode = mode.map(|mode| mode.parse::<PgSslMode>()).transpose();
    let mode = mode.ok().with_context(|| format!("sslmode, or PGSSLMODE, must be {MODES}"))?;
    let is_socket = options.get_socket().is_some() || options.get_host().starts_with('/');
    if is_socket || matches!(mode, Some(PgSslMode::Disable)) {
        return Ok(options.ssl_mode(PgSslMode::Disable));
    }
    let options = with_roots(with_own_certificate(options, settings)?, mode, settings)?;
    if verifies(options.get_ssl_mode()) || private_roots(settings).is_some() {
        refuse_revocation_lists(settings)?;
    }
    Ok(options)
}

fn verifies(mode: PgSslMode) -> bool {
    matches!(mode, PgSslMode::VerifyCa | PgSslMode::VerifyFull)
}

/// The driver cannot be given any, and would take a revoked certificate.
fn refuse_revocation_lists(settings: &Settings) -> Result<()> {
    let has_list = match settings.get("sslcrldir") {
        Some(folder) if std::fs::read_dir(&folder).is_ok_and(|mut it| it.next().is_some()) => true,
        Some(_) if settings.get("sslcrl").is_none() => false,
        _ => file(settings, "sslcrl", "root.crl")
            .is_some_and(|path| path.metadata().is_ok_and(|file| file.len() > 0)),
    };
    ensure!(
        !has_list,
        "chiasma cannot check the revocation list of sslcrl, sslcrldir or ~/.postgresql/root.crl, \
         and so does not connect; to do without, give sslcrl=/dev/null and no sslcrldir"
    );
    Ok(())
}

fn with_own_certificate(
    mut options: PgConnectOptions,
    settings: &Settings,
) -> Result<PgConnectOptions> {
    let Some(certificate) = file(settings, "sslcert", "postgresql.crt") else { return Ok(options) };
    let key = file(settings, "sslkey", "postgresql.key").context(
        "the client certificate has no key; give sslkey, or put it in ~/.postgresql/postgresql.key",
    )?;
    options = options.ssl_client_cert_from_pem(pem(&certificate, "sslcert")?);
    Ok(options.ssl_client_key_from_pem(pem(&key, "sslkey")?))
}

/// The driver lets a variable hold the text itself, in place of a path.
fn pem(path: &Path, name: &str) -> Result<String> {
    match path.to_str().filter(|text| text.trim_start().starts_with("-----BEGIN")) {
        Some(text) => Ok(text.into()),
        None => {
            std::fs::read_to_string(path).with_context(|| format!("cannot read the file of {name}"))
        }
    }
}

fn with_roots(
    options: PgConnectOptions,
    mode: Option<PgSslMode>,
    settings: &Settings,
) -> Result<PgConnectOptions> {
    if settings.get("sslrootcert").is_some_and(|roots| roots == SYSTEM) {
        ensure!(
            matches!(mode, None | Some(PgSslMode::VerifyFull)),
            "sslrootcert=system needs sslmode=verify-full"
        );
        return Ok(options.ssl_root_cert_from_pem(Vec::new()).ssl_mode(PgSslMode::VerifyFull));
    }
    let roots = private_roots(settings);
    let mode = match mode {
        // For `allow` the driver would never use TLS, even where the server insists on it.
        None | Some(PgSslMode::Allow) => PgSslMode::Prefer,
        Some(PgSslMode::Require) if roots.is_some() => PgSslMode::VerifyCa,
        Some(mode) => mode,
    };
    let options = options.ssl_mode(mode);
    let Some(roots) = roots.filter(|_| verifies(mode)) else { return Ok(options) };
    let pem = pem(&roots, "sslrootcert")?;
    ensure!(pem.contains("-----BEGIN CERTIFICATE-----"), "sslrootcert has no PEM certificate");
    Ok(options.ssl_root_cert_from_pem(pem.into()))
}
