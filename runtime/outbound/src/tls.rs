//! TLS settings for HTTPS.

use std::path::Path;
use std::sync::Arc;

use rustls::{ClientConfig, ConfigBuilder, RootCertStore, WantsVerifier, crypto};

#[allow(deprecated, reason = "the other provider has post-quantum key exchange, but takes minutes to build")]
fn provider() -> crypto::CryptoProvider {
    crypto::ring::default_provider()
}

fn builder() -> ConfigBuilder<ClientConfig, WantsVerifier> {
    ClientConfig::builder_with_provider(Arc::new(provider()))
        .with_safe_default_protocol_versions()
        .expect("the provider supports the default versions")
}

/// Verifies the peer against the authorities in a PEM file, or else against the system's.
pub fn verifying(authorities: Option<&Path>) -> std::io::Result<ClientConfig> {
    let found = match authorities {
        Some(file) => rustls_native_certs::load_certs_from_paths(Some(file), None),
        None => rustls_native_certs::load_native_certs(),
    };
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(found.certs);
    if roots.is_empty() {
        let reason = found.errors.first().map(|error| format!(": {error}")).unwrap_or_default();
        return Err(std::io::Error::other(format!("found no trusted certificates{reason}")));
    }
    Ok(builder().with_root_certificates(roots).with_no_client_auth())
}
