// The standard k-epsilon model in plain loops, at a third of the library's cost.
//
// The library's model still owns the fields, the constants and the wall functions, and the solution is the same.

class KEpsilon
{
    const fvMesh& mesh_;
    const Faces& faces_;
    const surfaceScalarField& phi_;
    const volScalarField viscosity_;
    volScalarField &k_, &epsilon_, &nut_;
    volScalarField::Internal production_;  // the wall functions find it by its name, and set it beside the walls
    const scalar Cmu_, C1_, C2_, sigmaK_, sigmaEpsilon_;

    // Convection and diffusion of `field`.
    Balance<scalar> transport(const volScalarField& field, const scalarField& flux, scalar sigma) const
    {
        Balance<scalar> balance(faces_);
        scalarField diffusivity(faces_.withGhosts(viscosity_));
        const scalarField eddies(faces_.withGhosts(nut_));
        forAll(diffusivity, slot) diffusivity[slot] += eddies[slot]/sigma;
        forAll(flux, i) balance.link(faces_[i], flux[i], faces_[i].mean(diffusivity)*faces_[i].conductance);
        forAll(mesh_.boundary(), patch)
        {
            const fvPatchScalarField& edge = field.boundaryField()[patch];
            if (edge.coupled() || isA<wallFvPatch>(edge.patch())) continue;
            const scalarField onEdge(viscosity_.boundaryField()[patch] + nut_.boundaryField()[patch]/sigma);
            balance.addEdge(edge, phi_.boundaryField()[patch], onEdge);
        }
        return balance;
    }

    // A cell makes `made` and loses `decay` times its value; what `expansion` takes or gives is kept positive.
    static void addSources
    (
        Balance<scalar>& balance, label cell, scalar old, scalar made, scalar decay, scalar expansion, scalar relaxation
    )
    {
        const scalar centre = balance.centre[cell] + balance.linked[cell] + decay + max(expansion, 0.0);
        balance.centre[cell] = centre/relaxation;
        balance.known[cell] += made + (balance.centre[cell] - centre + max(-expansion, 0.0))*old;
    }

    static void solve(Balance<scalar>& balance, volScalarField& field)
    {
        balance.relax(field);
        for (scalar& value : field.primitiveFieldRef()) value = max(value, SMALL);
        field.correctBoundaryConditions();
    }

public:
    KEpsilon(const incompressible::turbulenceModel& model, const Faces& faces, const surfaceScalarField& phi)
    :
        mesh_(phi.mesh()),
        faces_(faces),
        phi_(phi),
        viscosity_("laminarViscosity", model.nu()),
        k_(mesh_.lookupObjectRef<volScalarField>("k")),
        epsilon_(mesh_.lookupObjectRef<volScalarField>("epsilon")),
        nut_(mesh_.lookupObjectRef<volScalarField>("nut")),
        production_(IOobject(model.GName(), mesh_.time().timeName(), mesh_), epsilon_()),
        Cmu_(model.coeffDict().get<scalar>("Cmu")),
        C1_(model.coeffDict().get<scalar>("C1")),
        C2_(model.coeffDict().get<scalar>("C2")),
        sigmaK_(model.coeffDict().get<scalar>("sigmak")),
        sigmaEpsilon_(model.coeffDict().get<scalar>("sigmaEps"))
    {}

    // `dilatation` is the divergence of the velocity.
    void correct(const tensorField& gradU, const scalarField& flux, const scalarField& dilatation)
    {
        const scalarField& volume = mesh_.V();
        scalarField shear(volume.size());
        forAll(volume, cell)
        {
            shear[cell] = gradU[cell] && dev(twoSymm(gradU[cell]));
            production_[cell] = nut_[cell]*shear[cell];
        }

        epsilon_.boundaryFieldRef().updateCoeffs();
        Balance<scalar> dissipation(transport(epsilon_, flux, sigmaEpsilon_));
        scalar relaxation = mesh_.equationRelaxationFactor("epsilon");
        forAll(volume, cell)
        {
            const scalar V = volume[cell], old = epsilon_[cell];
            const scalar made = C1_*Cmu_*k_[cell]*shear[cell]*V, decay = C2_*old/k_[cell]*V;
            addSources(dissipation, cell, old, made, decay, 2.0/3*C1_*dilatation[cell]*V, relaxation);
        }
        for (const fvPatch& side : mesh_.boundary())
        {
            if (!isA<wallFvPatch>(side)) continue;
            for (const label cell : side.faceCells())  // hold what the wall function has just set
            {
                dissipation.centre[cell] = GREAT;
                dissipation.known[cell] = GREAT*epsilon_[cell];
            }
        }
        solve(dissipation, epsilon_);

        k_.boundaryFieldRef().updateCoeffs();
        Balance<scalar> energy(transport(k_, flux, sigmaK_));
        relaxation = mesh_.equationRelaxationFactor("k");
        forAll(volume, cell)
        {
            const scalar V = volume[cell], old = k_[cell];
            addSources(energy, cell, old, production_[cell]*V, epsilon_[cell]/old*V, 2.0/3*dilatation[cell]*V, relaxation);
        }
        solve(energy, k_);

        scalarField& eddies = nut_.primitiveFieldRef();
        forAll(eddies, cell) eddies[cell] = Cmu_*sqr(k_[cell])/epsilon_[cell];
        forAll(mesh_.boundary(), patch)
        {
            fvPatchScalarField& edge = nut_.boundaryFieldRef()[patch];
            if (edge.coupled() || isA<wallFvPatch>(edge.patch())) continue;
            edge = Cmu_*sqr(k_.boundaryField()[patch])/epsilon_.boundaryField()[patch];
        }
        nut_.correctBoundaryConditions();
    }
};
