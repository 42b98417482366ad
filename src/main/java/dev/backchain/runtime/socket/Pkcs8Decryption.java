package dev.backchain.runtime.socket;

import dev.backchain.config.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.misc.MiscObjectIdentifiers;
import org.bouncycastle.asn1.misc.ScryptParams;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.KeyDerivationFunc;
import org.bouncycastle.asn1.pkcs.PBEParameter;
import org.bouncycastle.asn1.pkcs.PBES2Parameters;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.BufferedBlockCipher;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.PBEParametersGenerator;
import org.bouncycastle.crypto.digests.MD5Digest;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.bouncycastle.crypto.digests.SHA224Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.engines.DESEngine;
import org.bouncycastle.crypto.engines.DESedeEngine;
import org.bouncycastle.crypto.engines.RC2Engine;
import org.bouncycastle.crypto.generators.PKCS12ParametersGenerator;
import org.bouncycastle.crypto.generators.PKCS5S1ParametersGenerator;
import org.bouncycastle.crypto.generators.PKCS5S2ParametersGenerator;
import org.bouncycastle.crypto.generators.SCrypt;
import org.bouncycastle.crypto.modes.CBCBlockCipher;
import org.bouncycastle.crypto.paddings.PaddedBufferedBlockCipher;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.util.CipherFactory;
import org.bouncycastle.operator.DefaultSecretKeySizeProvider;
import org.jspecify.annotations.Nullable;

/**
 * Decrypts a PKCS #8 key with the key derivation and the cipher that it names.
 *
 * <p>Bouncy Castle's security provider would choose those by itself. But Oracle's JDK takes ciphers only from a signed
 * provider, and relocating the library removes its signature. So this class uses the API that needs no provider.
 */
final class Pkcs8Decryption {
    /** An older scheme, whose one identifier stands for a digest and a cipher. No block cipher means RC4. */
    private record Pbes1(Supplier<Digest> digest, @Nullable Supplier<BlockCipher> blockCipher, int keyBits) {}

    private static final Map<ASN1ObjectIdentifier, Pbes1> PBES1_SCHEMES = Map.of(
            PKCSObjectIdentifiers.pbeWithMD5AndDES_CBC, new Pbes1(MD5Digest::new, DESEngine::new, 64),
            PKCSObjectIdentifiers.pbeWithMD5AndRC2_CBC, new Pbes1(MD5Digest::new, RC2Engine::new, 64),
            PKCSObjectIdentifiers.pbeWithSHA1AndDES_CBC, new Pbes1(SHA1Digest::new, DESEngine::new, 64),
            PKCSObjectIdentifiers.pbeWithSHA1AndRC2_CBC, new Pbes1(SHA1Digest::new, RC2Engine::new, 64),
            PKCSObjectIdentifiers.pbeWithSHAAnd3_KeyTripleDES_CBC, new Pbes1(SHA1Digest::new, DESedeEngine::new, 192),
            PKCSObjectIdentifiers.pbeWithSHAAnd2_KeyTripleDES_CBC, new Pbes1(SHA1Digest::new, DESedeEngine::new, 128),
            PKCSObjectIdentifiers.pbeWithSHAAnd128BitRC2_CBC, new Pbes1(SHA1Digest::new, RC2Engine::new, 128),
            PKCSObjectIdentifiers.pbeWithSHAAnd40BitRC2_CBC, new Pbes1(SHA1Digest::new, RC2Engine::new, 40),
            PKCSObjectIdentifiers.pbeWithSHAAnd128BitRC4, new Pbes1(SHA1Digest::new, null, 128),
            PKCSObjectIdentifiers.pbeWithSHAAnd40BitRC4, new Pbes1(SHA1Digest::new, null, 40));

    private static final Map<ASN1ObjectIdentifier, Supplier<Digest>> PBKDF2_DIGESTS = Map.of(
            PKCSObjectIdentifiers.id_hmacWithSHA1, SHA1Digest::new,
            PKCSObjectIdentifiers.id_hmacWithSHA224, SHA224Digest::new,
            PKCSObjectIdentifiers.id_hmacWithSHA256, SHA256Digest::new,
            PKCSObjectIdentifiers.id_hmacWithSHA384, SHA384Digest::new,
            PKCSObjectIdentifiers.id_hmacWithSHA512, SHA512Digest::new);

    /** openssl has the same limit. Without one, a damaged file could fill the JVM's heap. */
    private static final long MAX_SCRYPT_BYTES = 32 << 20;

    private static final int SCRYPT_BLOCK_BYTES = 128;

    private Pkcs8Decryption() {}

    /** Throws {@link InputException} for an unknown scheme. Any other exception means a wrong password or damage. */
    static byte[] decrypt(byte[] encoded, byte[] password) throws IOException {
        EncryptedPrivateKeyInfo key = EncryptedPrivateKeyInfo.getInstance(encoded);
        AlgorithmIdentifier scheme = key.getEncryptionAlgorithm();
        Object cipher = scheme.getAlgorithm().equals(PKCSObjectIdentifiers.id_PBES2)
                ? pbes2Cipher(PBES2Parameters.getInstance(scheme.getParameters()), password)
                : pbes1Cipher(scheme, password);
        ByteArrayOutputStream plain = new ByteArrayOutputStream();
        try (OutputStream decrypting = CipherFactory.createOutputStream(plain, cipher)) {
            decrypting.write(key.getEncryptedData());
        }
        return plain.toByteArray();
    }

    static InputException unsupported() {
        return new InputException("the key's encryption is not supported; 'openssl pkey -aes256' converts it");
    }

    private static Object pbes2Cipher(PBES2Parameters parameters, byte[] password) {
        AlgorithmIdentifier cipher = AlgorithmIdentifier.getInstance(parameters.getEncryptionScheme());
        int keyBits = DefaultSecretKeySizeProvider.INSTANCE.getKeySize(cipher);
        if (keyBits < 0) {
            throw unsupported();
        }
        KeyDerivationFunc derivation = parameters.getKeyDerivationFunc();
        CipherParameters secret;
        if (derivation.getAlgorithm().equals(PKCSObjectIdentifiers.id_PBKDF2)) {
            secret = pbkdf2(PBKDF2Params.getInstance(derivation.getParameters()), password, keyBits);
        } else if (derivation.getAlgorithm().equals(MiscObjectIdentifiers.id_scrypt)) {
            secret = scrypt(ScryptParams.getInstance(derivation.getParameters()), password, keyBits);
        } else {
            throw unsupported();
        }
        try {
            return CipherFactory.createContentCipher(false, secret, cipher);
        } catch (IllegalArgumentException unknownCipher) {
            throw unsupported();
        }
    }

    private static CipherParameters pbkdf2(PBKDF2Params parameters, byte[] password, int keyBits) {
        Supplier<Digest> digest = PBKDF2_DIGESTS.get(parameters.getPrf().getAlgorithm());
        if (digest == null) {
            throw unsupported();
        }
        PBEParametersGenerator generator = new PKCS5S2ParametersGenerator(digest.get());
        generator.init(
                password, parameters.getSalt(), parameters.getIterationCount().intValueExact());
        return generator.generateDerivedParameters(keyBits);
    }

    private static CipherParameters scrypt(ScryptParams parameters, byte[] password, int keyBits) {
        int cost = parameters.getCostParameter().intValueExact();
        int blockSize = parameters.getBlockSize().intValueExact();
        int lanes = parameters.getParallelizationParameter().intValueExact();
        if (((long) cost + lanes) * blockSize > MAX_SCRYPT_BYTES / SCRYPT_BLOCK_BYTES) {
            throw new InputException("the key's scrypt settings need more than the limit of 32 MiB");
        }
        return new KeyParameter(
                SCrypt.generate(password, parameters.getSalt(), cost, blockSize, lanes, keyBits / Byte.SIZE));
    }

    private static Object pbes1Cipher(AlgorithmIdentifier identifier, byte[] password) {
        Pbes1 scheme = PBES1_SCHEMES.get(identifier.getAlgorithm());
        if (scheme == null) {
            throw unsupported();
        }
        boolean pkcs12 = identifier.getAlgorithm().on(PKCSObjectIdentifiers.pkcs_12PbeIds);
        PBEParametersGenerator generator = pkcs12
                ? new PKCS12ParametersGenerator(scheme.digest.get())
                : new PKCS5S1ParametersGenerator(scheme.digest.get());
        PBEParameter parameters = PBEParameter.getInstance(identifier.getParameters());
        generator.init(
                pkcs12 ? pkcs12Password(password) : password,
                parameters.getSalt(),
                parameters.getIterationCount().intValueExact());
        if (scheme.blockCipher == null) {
            return CipherFactory.createContentCipher(
                    false,
                    generator.generateDerivedParameters(scheme.keyBits),
                    new AlgorithmIdentifier(PKCSObjectIdentifiers.rc4));
        }
        BufferedBlockCipher cipher =
                new PaddedBufferedBlockCipher(CBCBlockCipher.newInstance(scheme.blockCipher.get()));
        cipher.init(false, generator.generateDerivedParameters(scheme.keyBits, cipher.getBlockSize() * Byte.SIZE));
        return cipher;
    }

    /** PKCS #12 wants UTF-16 with a zero at the end. Like openssl, take the bytes as UTF-8 if valid, else as Latin-1. */
    private static byte[] pkcs12Password(byte[] password) {
        String text = new String(password, StandardCharsets.UTF_8);
        if (!Arrays.equals(text.getBytes(StandardCharsets.UTF_8), password)) {
            text = new String(password, StandardCharsets.ISO_8859_1);
        }
        return (text + '\0').getBytes(StandardCharsets.UTF_16BE);
    }
}
