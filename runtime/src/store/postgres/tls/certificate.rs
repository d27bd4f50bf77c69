//! The certificates that libpq accepts and the web's rules do not, which the recipes in PostgreSQL's manual make:
//! those of version 1, those that are their own authority, and those that name their host only in the subject.

use rustls::CertificateError;
use rustls::pki_types::{CertificateDer, ServerName, SignatureVerificationAlgorithm, UnixTime};
use x509_cert::der::asn1::AnyRef;
use x509_cert::der::oid::AssociatedOid;
use x509_cert::der::oid::db::{rfc4519, rfc5280};
use x509_cert::der::{Decode, Encode, EncodeValue, Reader, SliceReader};
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::ext::pkix::{BasicConstraints, ExtendedKeyUsage, KeyUsage, NameConstraints, SubjectAltName};
use x509_cert::spki::AlgorithmIdentifierOwned;

pub type Algorithms = &'static [&'static dyn SignatureVerificationAlgorithm];

/// The most intermediate certificates between a server's and an authority's.
const LONGEST_CHAIN: usize = 6;

#[derive(Debug, PartialEq)]
pub struct Certificate {
    fields: x509_cert::Certificate,
    /// The bytes that its signature covers.
    signed: Vec<u8>,
}

impl Certificate {
    pub fn parse(der: &CertificateDer<'_>) -> Option<Certificate> {
        let signed = SliceReader::new(AnyRef::from_der(der).ok()?.value()).ok()?.tlv_bytes().ok()?.to_vec();
        Some(Certificate { fields: x509_cert::Certificate::from_der(der).ok()?, signed })
    }

    fn extension<T: for<'a> Decode<'a> + AssociatedOid>(&self) -> Result<Option<T>, CertificateError> {
        let found = self.fields.tbs_certificate.get().map_err(|_| CertificateError::BadEncoding)?;
        Ok(found.map(|(_, extension)| extension))
    }

    /// Whether the web's rules would refuse it for its form alone.
    pub fn needs_libpq_rules(&self) -> bool {
        matches!(self.extension::<SubjectAltName>(), Ok(None))
            || matches!(self.extension(), Ok(Some(BasicConstraints { ca: true, .. })))
    }

    pub fn public_key_info(&self) -> Option<Vec<u8>> {
        self.fields.tbs_certificate.subject_public_key_info.to_der().ok()
    }

    /// Whether its key has made the signature, by one of the algorithms.
    pub fn has_signed<'a>(
        &self,
        message: &[u8],
        signature: &[u8],
        algorithms: impl IntoIterator<Item = &'a &'static dyn SignatureVerificationAlgorithm>,
    ) -> bool {
        let key = &self.fields.tbs_certificate.subject_public_key_info;
        algorithms.into_iter().any(|algorithm| {
            is_identifier(&key.algorithm, &algorithm.public_key_alg_id())
                && algorithm.verify_signature(key.subject_public_key.raw_bytes(), message, signature).is_ok()
        })
    }

    fn has_issued(&self, other: &Certificate, algorithms: Algorithms) -> bool {
        let x509_cert::Certificate { tbs_certificate, signature_algorithm, signature } = &other.fields;
        let named =
            algorithms.iter().filter(|each| is_identifier(signature_algorithm, &each.signature_alg_id()));
        self.fields.tbs_certificate.subject == tbs_certificate.issuer
            && self.has_signed(&other.signed, signature.raw_bytes(), named)
    }

    /// Checks what holds for every link of a chain. Constraints on names are refused, since none are enforced.
    fn check(&self, now: UnixTime) -> Result<(), CertificateError> {
        let fields = &self.fields.tbs_certificate;
        let known = [BasicConstraints::OID, KeyUsage::OID, ExtendedKeyUsage::OID, SubjectAltName::OID];
        let mut extensions = fields.extensions.iter().flatten();
        if now.as_secs() < fields.validity.not_before.to_unix_duration().as_secs() {
            Err(CertificateError::NotValidYet)
        } else if now.as_secs() > fields.validity.not_after.to_unix_duration().as_secs() {
            Err(CertificateError::Expired)
        } else if extensions.any(|each| {
            each.extn_id == NameConstraints::OID || each.critical && !known.contains(&each.extn_id)
        }) {
            Err(CertificateError::UnhandledCriticalExtension)
        } else if self
            .extension::<ExtendedKeyUsage>()?
            .is_some_and(|uses| !uses.0.contains(&rfc5280::ID_KP_SERVER_AUTH))
        {
            Err(CertificateError::InvalidPurpose)
        } else {
            Ok(())
        }
    }

    /// Whether it may stand above that many intermediate certificates. Only an authority may be of version 1.
    fn may_issue(&self, intermediates: usize, is_authority: bool) -> bool {
        let is_allowed = match self.extension() {
            Ok(Some(BasicConstraints { ca, path_len_constraint })) => {
                ca && path_len_constraint.is_none_or(|longest| intermediates <= longest.into())
            }
            Ok(None) => is_authority,
            Err(_) => false,
        };
        is_allowed
            && self.extension::<KeyUsage>().is_ok_and(|uses| uses.is_none_or(|uses| uses.key_cert_sign()))
    }

    pub fn verify_chain(
        &self,
        intermediates: &[Certificate],
        authorities: &[Certificate],
        now: UnixTime,
        algorithms: Algorithms,
    ) -> Result<(), CertificateError> {
        self.check(now)?;
        let mut link = self;
        for length in 0..=LONGEST_CHAIN {
            if authorities.contains(link) {
                return Ok(());
            }
            let candidates = authorities
                .iter()
                .map(|each| (each, true))
                .chain(intermediates.iter().map(|each| (each, false)));
            let mut issuers = candidates.filter(|(each, is_authority)| {
                each.may_issue(length, *is_authority)
                    && each.check(now).is_ok()
                    && each.has_issued(link, algorithms)
            });
            link = issuers.next().ok_or(CertificateError::UnknownIssuer)?.0;
        }
        Err(CertificateError::UnknownIssuer)
    }

    /// The subject's common name counts only if there is no alternative name of the host's kind.
    pub fn verify_name(&self, host: &ServerName<'_>) -> Result<(), CertificateError> {
        let alternatives = self.extension::<SubjectAltName>()?.map_or(Vec::new(), |names| names.0);
        let is_address = matches!(host, ServerName::IpAddress(_));
        let has_own_kind = alternatives.iter().any(|name| match name {
            GeneralName::DnsName(_) => !is_address,
            GeneralName::IpAddress(_) => is_address,
            _ => false,
        });
        let mut names: Vec<String> = alternatives.iter().filter_map(host_name).collect();
        if !has_own_kind {
            let mut attributes = self.fields.tbs_certificate.subject.0.iter().flat_map(|name| name.0.iter());
            let common = attributes.find(|attribute| attribute.oid == rfc4519::CN);
            names.extend(common.map(|name| String::from_utf8_lossy(name.value.value()).into_owned()));
        }
        let text = host.to_str();
        let domain = text.split_once('.').map(|(_, domain)| domain).filter(|_| !is_address);
        let matches = |name: &String| match name.strip_prefix("*.") {
            Some(rest) => domain.is_some_and(|domain| domain.eq_ignore_ascii_case(rest)),
            None => name.eq_ignore_ascii_case(&text),
        };
        if names.iter().any(matches) {
            return Ok(());
        }
        Err(CertificateError::NotValidForNameContext { expected: host.to_owned(), presented: names })
    }
}

fn host_name(name: &GeneralName) -> Option<String> {
    match name {
        GeneralName::DnsName(name) => Some(name.to_string()),
        GeneralName::IpAddress(bytes) => {
            let four = <[u8; 4]>::try_from(bytes.as_bytes()).map(std::net::IpAddr::from);
            let address =
                four.or_else(|_| <[u8; 16]>::try_from(bytes.as_bytes()).map(std::net::IpAddr::from));
            Some(address.ok()?.to_string())
        }
        _ => None,
    }
}

fn is_identifier(identifier: &AlgorithmIdentifierOwned, encoded: &[u8]) -> bool {
    let mut bytes = Vec::new();
    identifier.encode_value(&mut bytes).is_ok() && bytes == encoded
}
