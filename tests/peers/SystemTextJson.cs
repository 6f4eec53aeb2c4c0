// The signatures that Clinic.cs uses, for mcs to compile against. At run time .NET supplies the real assembly.

[assembly: System.Reflection.AssemblyVersion("8.0.0.0")]

namespace System.Text.Json {
    public sealed class JsonSerializerOptions {
        public Serialization.ReferenceHandler ReferenceHandler { get; set; }
    }

    public static class JsonSerializer {
        public static T Deserialize<T>(string json, JsonSerializerOptions options) { throw new NotSupportedException(); }
        public static string Serialize<T>(T value, JsonSerializerOptions options) { throw new NotSupportedException(); }
    }
}

namespace System.Text.Json.Serialization {
    public abstract class ReferenceHandler {
        public static ReferenceHandler Preserve { get; }
    }

    public class JsonDerivedTypeAttribute : Attribute {
        public JsonDerivedTypeAttribute(Type derivedType, string typeDiscriminator) {}
    }
}
