package dev.gemel.connectors.internal.http;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.jspecify.annotations.Nullable;

/** An instance's certificate and key, and whom it trusts among the other instances. */
public record Tls(SSLContext context) {
  private static final Pattern KEY =
      Pattern.compile("-----BEGIN PRIVATE KEY-----([A-Za-z0-9+/=\\s]+)-----END");
  private static final int MAX_CHARACTERS = 1_000_000;

  /** All are PEM files. Without {@code issuers}, it trusts those of its own chain. */
  public static Tls read(Path certificate, Path key, @Nullable Path issuers) {
    Certificate[] chain = certificates(certificate);
    try {
      KeyStore own = emptyStore();
      own.setKeyEntry("own", privateKey(key, chain[0].getPublicKey()), new char[0], chain);
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(own, new char[0]);
      KeyStore trusted = emptyStore();
      for (Certificate issuer : issuers == null ? chain : certificates(issuers)) {
        trusted.setCertificateEntry("issuer" + trusted.size(), issuer);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(trusted);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
      return new Tls(context);
    } catch (GeneralSecurityException | IOException e) {
      throw new BadInputException(
          certificate
              + " and "
              + key
              + " cannot be used ("
              + e.getMessage()
              + "); give the server's certificate first, then its issuers, and its own key");
    }
  }

  /** The connector of a server that speaks nothing else. {@link Access} checks the host's name. */
  ServerConnector connector(Server server, HttpConfiguration http, String host, int port) {
    SslContextFactory.Server ssl = new SslContextFactory.Server();
    ssl.setSslContext(context);
    HttpConfiguration https = new HttpConfiguration(http);
    https.addCustomizer(new SecureRequestCustomizer(false));
    ServerConnector connector =
        new ServerConnector(
            server, new SslConnectionFactory(ssl, "http/1.1"), new HttpConnectionFactory(https));
    connector.setHost(host);
    connector.setPort(port);
    return connector;
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }

  private static Certificate[] certificates(Path file) {
    try {
      Certificate[] all =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(
                  new ByteArrayInputStream(text(file).getBytes(StandardCharsets.UTF_8)))
              .toArray(Certificate[]::new);
      if (all.length == 0) {
        throw new CertificateException("it is empty");
      }
      return all;
    } catch (CertificateException e) {
      throw new BadInputException(
          file + ": this holds no certificate; give a PEM file with BEGIN CERTIFICATE");
    }
  }

  /** A key that is not the certificate's would fail only at each handshake, so it is tried here. */
  private static PrivateKey privateKey(Path file, PublicKey pair) throws GeneralSecurityException {
    Matcher pem = KEY.matcher(text(file));
    if (!pem.find()) {
      throw new BadInputException(
          file
              + ": this holds no plain PKCS#8 key; convert it with: openssl pkcs8 -topk8 -nocrypt"
              + " -in "
              + file);
    }
    PrivateKey key =
        KeyFactory.getInstance(pair.getAlgorithm())
            .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.group(1))));
    Signature signature =
        Signature.getInstance(
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA")
                .getOrDefault(pair.getAlgorithm(), pair.getAlgorithm()));
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(pair);
    if (!signature.verify(signed)) {
      throw new GeneralSecurityException("the key is that of another certificate");
    }
    return key;
  }

  private static String text(Path file) {
    return TextFile.read(file, MAX_CHARACTERS, "this is too long for a PEM file", warning -> {});
  }
}
