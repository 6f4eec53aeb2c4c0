// Classes as a .NET service has them, for Json.NET or, with SYSTEM_TEXT_JSON defined, for System.Text.Json.
// mcs has no records, so Fee, Slot and Room are spelled out: a constructor, and properties without setters.

using System;
using System.Collections.Generic;
using System.IO;
using System.Text;
#if SYSTEM_TEXT_JSON
using System.Text.Json;
using System.Text.Json.Serialization;
#else
using Newtonsoft.Json;
#endif

namespace Care {
    public class Fee {
        public Fee(decimal amount, string currency) { Amount = amount; Currency = currency; }
        public decimal Amount { get; }
        public string Currency { get; }
    }

    public class Slot {
        public Slot(DateTimeOffset start, TimeSpan length, Fee fee, List<string> notes) { Start = start; Length = length; Fee = fee; Notes = notes; }
        public DateTimeOffset Start { get; }
        public TimeSpan Length { get; }
        public Fee Fee { get; }
        public List<string> Notes { get; }
    }

    public class Room {
        public Room(string name) { Name = name; }
        public string Name { get; }
    }

    public enum Shift { Early, Late }

    public class Doctor {
        public string Name { get; set; }
        public Doctor Deputy { get; set; }
        public Shift Shift { get; set; }
        public List<string> Languages { get; set; }
    }

#if SYSTEM_TEXT_JSON
    [JsonDerivedType(typeof(Surgery), "Care.Surgery")]
#endif
    public class Visit {
        public Doctor Doctor { get; set; }
        public Room Room { get; set; }
        public Slot Slot { get; set; }
    }

    public class Surgery : Visit {
        public TimeSpan Recovery { get; set; }
    }

    public class Clinic {
        public Dictionary<Guid, Doctor> Doctors { get; set; }
        public SortedDictionary<int, Visit> Visits { get; set; }
        public Dictionary<Shift, Doctor> OnCall { get; set; }
        public Dictionary<string, Fee> Fees { get; set; }
        public decimal Turnover { get; set; }
    }

    // Reads a Clinic from standard input, checks it, changes it, and writes it back.
    static class Program {
#if SYSTEM_TEXT_JSON
        static readonly JsonSerializerOptions Settings = new JsonSerializerOptions { ReferenceHandler = ReferenceHandler.Preserve };
        static Clinic Read(string text) => JsonSerializer.Deserialize<Clinic>(text, Settings);
        static string Write(Clinic clinic) => JsonSerializer.Serialize(clinic, Settings);
#else
        static readonly JsonSerializerSettings Settings = new JsonSerializerSettings {
            PreserveReferencesHandling = PreserveReferencesHandling.All,
            TypeNameHandling = TypeNameHandling.Auto,
        };
        static Clinic Read(string text) => JsonConvert.DeserializeObject<Clinic>(text, Settings);
        static string Write(Clinic clinic) => JsonConvert.SerializeObject(clinic, Settings);
#endif

        static void Check(bool condition, string what) {
            if (!condition) throw new Exception(what);
        }

        static void Main() {
            var utf8 = new UTF8Encoding(false);
            var clinic = Read(new StreamReader(Console.OpenStandardInput(), utf8).ReadToEnd());
            var ada = clinic.Doctors[new Guid("00000000-0000-0000-0000-00000000000a")];
            Visit checkup = clinic.Visits[1], surgery = clinic.Visits[2];
            Check(checkup.Doctor == ada && surgery.Doctor == ada && clinic.OnCall[Shift.Late] == ada.Deputy, "shared doctors");
            Check(ada.Deputy.Deputy == ada && ada.Deputy.Shift == Shift.Late, "cycle");
            Check(ada.Languages == ada.Deputy.Languages && ada.Languages.Count == 2, "shared list");
            Check(checkup.Room == surgery.Room && checkup.Room.Name == "Süd", "shared record");
            Check(checkup.GetType() == typeof(Visit) && ((Surgery) surgery).Recovery == new TimeSpan(2, 3, 0, 0), "kinds");
            var slot = checkup.Slot;
            Check(slot.Start.EqualsExact(new DateTimeOffset(2024, 2, 29, 9, 30, 0, new TimeSpan(5, 30, 0)).AddTicks(1234567)), "start");
            Check(slot.Length == TimeSpan.FromMilliseconds(1200500) && slot.Notes[0] == "fasting", "length and notes");
            Check(slot.Fee.Amount == 19.99m && slot.Fee.Currency == "EUR" && clinic.Fees["night"].Amount == 0.1m, "fees");
            Check(clinic.Turnover == 12345678901234567890.123456789m, "turnover");

            ada.Name = "Dr Ada";
            ada.Languages.Add("fr");
            surgery.Slot = new Slot(slot.Start.ToOffset(TimeSpan.FromHours(-8)), -slot.Length, new Fee(0.30m, "USD"), new List<string>());
            clinic.Turnover += 0.000000001m;
            using (var output = new StreamWriter(Console.OpenStandardOutput(), utf8)) {
                output.Write(Write(clinic));
            }
        }
    }
}
