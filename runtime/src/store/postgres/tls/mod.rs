//! TLS as libpq does it: which servers are trusted, and how a client proves who it is.

mod certificate;

use std::path::Path;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, CryptoProvider, WebPkiSupportedAlgorithms};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::version::{TLS12, TLS13};
use rustls::{CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};

use self::certificate::Certificate;
use super::settings::{NameCheck, SettingsError, TlsSettings, Trust};

#[derive(Debug)]
struct Verifier {
    algorithms: WebPkiSupportedAlgorithms,
    /// `None` accepts any certificate.
    authorities: Option<Authorities>,
}

#[derive(Debug)]
struct Authorities {
    all: RootCertStore,
    /// Those of the user's file. The system's vouch for a certificate only by the web's rules.
    own: Vec<Certificate>,
    name_check: NameCheck,
}

pub fn configure(settings: &TlsSettings) -> Result<ClientConfig, SettingsError> {
    #[allow(
        deprecated,
        reason = "the other provider has post-quantum key exchange, but takes minutes to build"
    )]
    let provider = Arc::new(crypto::ring::default_provider());
    let authorities = settings.trust.as_ref().map(Authorities::load).transpose()?;
    let verifier = Verifier { algorithms: provider.signature_verification_algorithms, authorities };
    let (lowest, highest) = settings.versions;
    let versions: Vec<_> = (lowest..=highest).map(|digit| if digit == 2 { &TLS12 } else { &TLS13 }).collect();
    let builder = ClientConfig::builder_with_provider(provider.clone())
        .with_protocol_versions(&versions)
        .map_err(|_| {
            SettingsError::Invalid("ssl_min_protocol_version", "at most the highest version".to_owned())
        })?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier));
    let mut config = match &settings.identity {
        Some((certificate, key)) => builder.with_client_cert_resolver(identity(certificate, key, &provider)?),
        None => builder.with_no_client_auth(),
    };
    config.enable_sni = settings.sends_name;
    config.alpn_protocols.extend(settings.is_direct.then(|| b"postgresql".to_vec()));
    Ok(config)
}

fn read(keyword: &'static str, file: &Path) -> Result<Vec<u8>, SettingsError> {
    std::fs::read(file).map_err(|error| SettingsError::File(keyword, format!("{}: {error}", file.display())))
}

fn read_certificates(
    keyword: &'static str,
    file: &Path,
) -> Result<Vec<CertificateDer<'static>>, SettingsError> {
    let found: Vec<_> = CertificateDer::pem_slice_iter(&read(keyword, file)?).flatten().collect();
    if found.is_empty() {
        let cure = "`openssl x509 -inform DER` converts one";
        return Err(SettingsError::File(
            keyword,
            format!("{} has no PEM certificate; {cure}", file.display()),
        ));
    }
    Ok(found)
}

fn identity(
    certificate: &Path,
    key: &Path,
    provider: &CryptoProvider,
) -> Result<Arc<SingleCertAndKey>, SettingsError> {
    let chain = read_certificates("sslcert", certificate)?;
    let bytes = read("sslkey", key)?;
    let found = PrivateKeyDer::from_pem_slice(&bytes).ok().or_else(|| PrivateKeyDer::try_from(bytes).ok());
    let signer =
        found.and_then(|found| provider.key_provider.load_private_key(found).ok()).ok_or_else(|| {
            let cure = "`openssl pkey` takes off a passphrase";
            SettingsError::File("sslkey", format!("{} has no unencrypted key; {cure}", key.display()))
        })?;
    Ok(Arc::new(CertifiedKey::new(chain, signer).into()))
}

impl Authorities {
    fn load(trust: &Trust) -> Result<Authorities, SettingsError> {
        let file = trust.authorities.as_ref().map(|file| read_certificates("sslrootcert", file));
        let mut found = file.transpose()?.unwrap_or_default();
        let own = found.iter().filter_map(Certificate::parse).collect();
        if trust.includes_system {
            found.extend(rustls_native_certs::load_native_certs().certs);
        }
        let mut all = RootCertStore::empty();
        all.add_parsable_certificates(found);
        Ok(Authorities { all, own, name_check: trust.name_check })
    }
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        host: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let Some(Authorities { all, own, name_check }) = &self.authorities else {
            return Ok(ServerCertVerified::assertion());
        };
        let parsed = Certificate::parse(leaf);
        let checks_name = match name_check {
            NameCheck::Always => true,
            NameCheck::UnlessPinned => !parsed.as_ref().is_some_and(|leaf| own.contains(leaf)),
            NameCheck::Never => false,
        };
        if let Some(leaf) = parsed.filter(Certificate::needs_libpq_rules) {
            let intermediates: Vec<_> = intermediates.iter().filter_map(Certificate::parse).collect();
            leaf.verify_chain(&intermediates, own, now, self.algorithms.all)?;
            checks_name.then(|| leaf.verify_name(host)).transpose()?;
        } else {
            let leaf = ParsedCertificate::try_from(leaf)?;
            verify_server_cert_signed_by_trust_anchor(&leaf, all, intermediates, now, self.algorithms.all)?;
            checks_name.then(|| verify_server_name(&leaf, host)).transpose()?;
        }
        Ok(ServerCertVerified::assertion())
    }

    /// Even an unverified server must hold its certificate's key, or channel binding would prove nothing.
    fn verify_tls12_signature(
        &self,
        message: &[u8],
        leaf: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let Some(parsed) = Certificate::parse(leaf) else {
            return crypto::verify_tls12_signature(message, leaf, signed, &self.algorithms);
        };
        let named = self.algorithms.mapping.iter().filter(|(scheme, _)| *scheme == signed.scheme);
        let is_valid =
            parsed.has_signed(message, signed.signature(), named.flat_map(|(_, algorithms)| *algorithms));
        Ok(is_valid.then(HandshakeSignatureValid::assertion).ok_or(CertificateError::BadSignature)?)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        leaf: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        match Certificate::parse(leaf).and_then(|leaf| leaf.public_key_info()) {
            Some(key) => {
                crypto::verify_tls13_signature_with_raw_key(message, &key.into(), signed, &self.algorithms)
            }
            None => crypto::verify_tls13_signature(message, leaf, signed, &self.algorithms),
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
